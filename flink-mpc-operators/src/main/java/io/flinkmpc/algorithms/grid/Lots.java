package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Hashes;

/** Stands in for the random choices that a job makes for the tuples of some drawn results. */
final class Lots {
    private final int[][] rows;
    private final long seed;

    /** The place of each result, which depends on the lots. */
    interface Placing {
        int of(Lots lots, int result);

        /** With one more coordinate, of which each step counts so much. */
        default Placing plus(Placing coordinate, int stride) {
            return (lots, result) -> of(lots, result) + stride * coordinate.of(lots, result);
        }
    }

    /** Takes, for each relation, its row in each result. */
    Lots(int[][] rows, int trial) {
        this.rows = rows;
        this.seed = Hashes.mix(trial + 1L);
    }

    /** One of so many choices along a dimension: the same for all results of a relation's tuple. */
    int choose(int relation, int result, int dimension, int count) {
        long tuple = Hashes.mix(seed + ((long) relation << Integer.SIZE) + rows[relation][result]);
        return Hashes.bucket(Hashes.mix(tuple + dimension), count);
    }
}
