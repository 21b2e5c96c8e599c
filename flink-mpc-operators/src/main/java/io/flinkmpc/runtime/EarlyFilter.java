package io.flinkmpc.runtime;

import io.flinkmpc.rounds.KeyTest;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Applies a scan's runtime filters to the records of its source, before any value is computed from
 * them or encoded. Most of a star's facts then cost the reading of one key.
 */
@Internal
public final class EarlyFilter {
    private final ScanTask<?> scan;
    private final Keys keys;
    private final RecordSink next;
    @Nullable private Check[] checks;

    /** Reads a whole number from a record. */
    public interface WordReader {
        boolean isNull(Object record);

        long read(Object record);
    }

    /** Where a scan's columns can be read early. */
    public interface Keys extends Serializable {
        /**
         * The number of the chain's operators that must have run. Those after them drop no record.
         */
        int afterOperators();

        /** The reader of a column of the scan's stream; null if that is computed later. */
        @Nullable
        WordReader reader(int column);
    }

    private record Check(WordReader reader, KeyTest test) {}

    private EarlyFilter(ScanTask<?> scan, Keys keys, RecordSink next) {
        this.scan = scan;
        this.keys = keys;
        this.next = next;
    }

    static RecordSink before(RecordSink next, ScanTask<?> scan, Keys keys) {
        return new RecordSink(new EarlyFilter(scan, keys, next)::filter);
    }

    /** NULL passes, so that the report counts such keys. */
    private void filter(StreamRecord<Object> record) throws Exception {
        Object value = record.getValue();
        for (Check check : checks()) {
            if (!check.reader.isNull(value) && !check.test.mayMatch(check.reader.read(value))) {
                scan.skip();
                return;
            }
        }
        next.next().accept(record);
    }

    /** Many tasks get no split, and so build no filter. */
    private Check[] checks() {
        if (checks == null) {
            List<Check> all = new ArrayList<>();
            scan.forEachTest(
                    (test, column) -> {
                        WordReader reader = keys.reader(column);
                        if (reader != null) {
                            all.add(new Check(reader, test));
                        }
                    });
            checks = all.toArray(Check[]::new);
        }
        return checks;
    }
}
