package io.flinkmpc.pages;

import org.apache.flink.annotation.Internal;

/** Takes pages. A page is valid during the call only, and the sink must not change it. */
@Internal
@FunctionalInterface
public interface PageSink {
    void add(Page page);

    /** Passes on whatever is buffered. */
    default void flush() {}
}
