package io.flinkmpc.pages;

import org.apache.flink.annotation.Internal;

/** Takes pages. A page is valid during the call only, and the sink must not change it. */
@Internal
@FunctionalInterface
public interface PageSink {
    void add(Page page);

    /** Whether {@link #addRuns} may be called, which spares writing the rows out. */
    default boolean takesRuns() {
        return false;
    }

    default void addRuns(Runs runs) {
        throw new UnsupportedOperationException("This sink takes pages only");
    }

    /** Passes on whatever is buffered. */
    default void flush() {}
}
