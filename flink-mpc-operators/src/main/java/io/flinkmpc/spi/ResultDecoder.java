package io.flinkmpc.spi;

import io.flinkmpc.pages.Runs;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;

/**
 * Turns pages of result rows into the records of a stream. Each task has its own copy.
 *
 * @param <T> the type of the records
 */
@Internal
public interface ResultDecoder<T> extends Serializable {
    /** The type of the records. */
    TypeInformation<T> type();

    /** Called once before the first page, with whether the job lets operators reuse records. */
    default void open(boolean objectReuse) {}

    /** Emits any number of records for a page, which is valid during this call only. */
    void decode(ResultPage page, Collector<T> out) throws Exception;

    /** Whether all rows go to {@link #decodeRuns} instead. The rule must have no aggregate. */
    default boolean takesRuns() {
        return false;
    }

    /** Reads encoded values in runs, which are valid during this call only. */
    default void decodeRuns(Runs runs) {
        throw new UnsupportedOperationException("This decoder takes pages only");
    }

    /** Called once after a worker's last page, to emit whatever has been held back. */
    default void finish(Collector<T> out) throws Exception {}

    /**
     * Makes a decoder once the result's columns are known.
     *
     * @param <T> the type of the records
     */
    @FunctionalInterface
    interface Factory<T> {
        /** Returns the decoder for a result with these columns. */
        ResultDecoder<T> create(List<ResultColumn> columns);
    }
}
