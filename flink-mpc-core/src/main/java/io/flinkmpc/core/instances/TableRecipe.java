package io.flinkmpc.core.instances;

import java.io.Serializable;
import java.util.function.LongFunction;

/** One relation's recipe. */
record TableRecipe(long size, Source source) implements Serializable {

    /** Makes a function from row numbers to tuples, for use by one thread. */
    interface Source extends Serializable {
        LongFunction<long[]> open();
    }

    /** A function from numbers to tuples that has no state. */
    interface Tuples extends Serializable {
        long[] at(long index);
    }

    /** Tuples 0 to size - 1, in an order given by the seed and the relation's name. */
    static TableRecipe shuffled(String name, long size, long seed, Tuples tuples) {
        Permutation order = new Permutation(size, Permutation.mix(seed) + name.hashCode());
        return new TableRecipe(size, () -> row -> tuples.at(order.apply(row)));
    }
}
