package io.flinkmpc.core.instances;

import java.io.Serializable;

/**
 * A seeded bijection of 0 to size - 1 in constant memory: a Feistel network on the next power of
 * four, applied again until the value is in range.
 */
record Permutation(long size, long seed) implements Serializable {
    static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;
    private static final int ROUNDS = 4;

    long apply(long index) {
        int half = (Long.SIZE - Long.numberOfLeadingZeros(size - 1) + 1) / 2;
        long mask = (1L << half) - 1;
        long key = mix(seed);
        long value = index;
        do {
            for (int round = 1; round <= ROUNDS; round++) {
                long low = value & mask;
                long noise = mix(key + round * GOLDEN_GAMMA + low);
                value = (low << half) | (((value >>> half) ^ noise) & mask);
            }
        } while (value >= size);
        return value;
    }

    /** The finalizer of SplitMix64. */
    static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }
}
