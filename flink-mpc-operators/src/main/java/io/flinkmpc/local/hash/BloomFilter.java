package io.flinkmpc.local.hash;

import io.flinkmpc.pages.Hashes;
import org.apache.flink.annotation.Internal;

/**
 * A set of words that may also answer yes for one in a few hundred others. All bits of a word lie
 * in one cell, so a test is one read of memory.
 */
@Internal
public final class BloomFilter {
    /** With 16 bits or more for each. */
    private static final int WORDS_OF_A_CELL = 4;

    private final long[] cells;

    public BloomFilter(int expectedWords) {
        this.cells = new long[Math.max(Long.SIZE, expectedWords / WORDS_OF_A_CELL + 1)];
    }

    public void add(long word) {
        long hash = Hashes.mix(word);
        cells[Hashes.bucket(hash, cells.length)] |= bits(hash);
    }

    public boolean mayContain(long word) {
        long hash = Hashes.mix(word);
        long bits = bits(hash);
        return (cells[Hashes.bucket(hash, cells.length)] & bits) == bits;
    }

    /**
     * Finds the words in {@code [from, to)} that may be in the set.
     *
     * @param found takes their positions, from {@code count} on
     * @return the new count
     */
    public int select(long[] words, int from, int to, int[] found, int count) {
        int next = count;
        for (int row = from; row < to; row++) {
            found[next] = row;
            next += mayContain(words[row]) ? 1 : 0;
        }
        return next;
    }

    /** A shift takes the lowest six bits of its distance. */
    private static long bits(long hash) {
        return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12) | 1L << (hash >>> 18);
    }
}
