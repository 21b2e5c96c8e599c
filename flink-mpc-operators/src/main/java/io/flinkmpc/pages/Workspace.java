package io.flinkmpc.pages;

import org.apache.flink.annotation.Internal;

/**
 * What one task may use: a space for encoded pages, and a bounded amount of heap.
 *
 * <p>Everything that grows with the input is put in the space, which is memory as long as that
 * lasts and disk after it. Hash tables are built over pieces that fit {@link #budget()}.
 */
@Internal
public interface Workspace {
    /** Keeps bytes until the task ends, and returns their address. */
    long put(byte[] bytes);

    /** The bytes that were put at an address; the caller does not change them. */
    byte[] get(long address, int length);

    /**
     * The bytes of tuples and hash tables that a step may hold on the heap. Growing arrays and
     * copies can take up to three times as much for a moment.
     */
    long budget();

    /** Throws if the task was cancelled. Called once a page in every long loop. */
    void checkCancelled();

    /** Notes rows or steps that a local join has gone through: a measure of work that is exact. */
    default void enumerated(long count) {}

    /** The sum of those counts, if this workspace keeps it. */
    default long enumerated() {
        return 0;
    }

    /** What the space has written to disk. */
    default long spilledBytes() {
        return 0;
    }
}
