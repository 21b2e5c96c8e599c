package io.flinkmpc.cli.output;

import java.io.IOException;
import java.util.SortedMap;

/**
 * A way to put staged parts in the output's place. Both methods read how far things have come from
 * the file system, so either can follow a failure of either at any point.
 */
interface Commit {
    /**
     * Makes the output of these parts.
     *
     * @param sizes the bytes of each part, by name
     * @param headerSize the bytes that top each part, and a single file only once
     * @param isRetry whether an earlier attempt may have completed it
     */
    void run(SortedMap<String, Long> sizes, int headerSize, boolean isRetry) throws IOException;

    /**
     * Leaves the old output or the new one whole, so that the staging folder can go.
     *
     * @return whether it is the new one
     */
    boolean settle() throws IOException;
}
