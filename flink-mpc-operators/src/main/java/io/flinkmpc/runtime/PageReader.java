package io.flinkmpc.runtime;

import io.flinkmpc.pages.PageSink;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.flink.annotation.Internal;

/**
 * Turns the records of one stream into pages for one or more inputs of a plan.
 *
 * @param <T> the type of the records
 */
@Internal
public interface PageReader<T> extends Serializable {
    /** The name of the stream in the web UI. */
    String name();

    /** The inputs of the plan that it feeds, ascending. */
    List<Integer> inputs();

    /** The column of the stream whose values a column of the first input holds unchanged, or -1. */
    default int sourceOf(int column) {
        return -1;
    }

    /** Starts one task's reading; {@code inputs} opens an input of the plan by its number. */
    Reading<T> open(TaskContext task, IntFunction<PageSink> inputs);

    /**
     * One task's reading.
     *
     * @param <T> the type of the records
     */
    interface Reading<T> {
        void read(T record) throws Exception;

        /** Flushes the inputs, and returns how many rows each was offered and how many it took. */
        Map<Integer, Tally.Input> finish();
    }
}
