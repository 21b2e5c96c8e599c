package io.flinkmpc.runtime;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.accumulators.Accumulator;
import org.apache.flink.api.common.accumulators.ListAccumulator;
import org.apache.flink.api.common.accumulators.LongMaximum;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * Carries the tallies of a plan's tasks to the client, in a {@link ListAccumulator} with one byte
 * array for each task.
 *
 * <p>No class of ours may leave a task in an accumulator: batch job recovery stores the
 * accumulators of finished tasks, and a new JobManager reads them with the system class loader.
 * Flink keeps the accumulators of one attempt of each task, so neither a restart nor a speculative
 * attempt counts anything twice.
 */
@Internal
public final class TallyAccumulator {
    private static final int FIRST_BUFFER_BYTES = 128;

    private TallyAccumulator() {}

    /** Adds to the task's tally. Operators that are chained share one accumulator of a name. */
    static void publish(String name, Tally tally, RuntimeContext context) {
        if (context.getAccumulator(name) == null) {
            // The list never changes again, so a heartbeat can serialize it at any time.
            ListAccumulator<Entry> list = new ListAccumulator<>();
            list.add(new Entry(tally));
            context.addAccumulator(name, list);
            context.addAccumulator(name + " peak load", new LongMaximum(0));
        } else if (context.getAccumulator(name).getLocalValue() instanceof List<?> list) {
            ((Entry) list.get(0)).tally.add(tally);
        }
        // These are for people: the web UI and "flink run" show them.
        context.getLongCounter(name + " read").add(tally.rowsRead());
        context.getLongCounter(name + " emitted").add(tally.rowsEmitted());
        Accumulator<Long, Long> peak = context.getAccumulator(name + " peak load");
        peak.add(tally.peakLoad());
    }

    /** The sum of what a job's tasks have published under a name, which may be nothing. */
    public static Tally total(String name, Map<String, Object> accumulators) {
        Tally total = new Tally();
        if (accumulators.get(name) instanceof List<?> entries) {
            for (Object entry : entries) {
                // A DataSet job that runs on collections serializes nothing.
                total.add(entry instanceof Entry own ? own.tally : decode((byte[]) entry));
            }
        }
        return total;
    }

    private static Tally decode(byte[] bytes) {
        try {
            return Tally.read(new DataInputDeserializer(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException("The job's accumulators hold no readable tally", e);
        }
    }

    /** A task's tally, which becomes a byte array whenever Flink serializes it. */
    private static final class Entry implements Serializable {
        private static final long serialVersionUID = 1L;

        private final transient Tally tally;

        Entry(Tally tally) {
            this.tally = tally;
        }

        private Object writeReplace() {
            DataOutputSerializer out = new DataOutputSerializer(FIRST_BUFFER_BYTES);
            try {
                tally.write(out);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return out.getCopyOfBuffer();
        }
    }
}
