package io.flinkmpc.core.instances;

import java.io.Serializable;
import java.util.function.LongBinaryOperator;

/**
 * The core of both random instances: N distinct random pairs of values, between two relations of N
 * tuples whose row r has the value r mod {@code values}.
 */
record RandomPairs(long rows, long values, Permutation choice) implements Serializable {

    /** Pairs over as many values as gives groups of about the wanted size. */
    static RandomPairs withGroupsOf(double groupSize, long rows, long seed) {
        long fewest = Feasibility.first(1, rows, count -> count * count >= rows);
        long values = Math.max(fewest, Math.min(rows, Math.round(rows / groupSize)));
        return new RandomPairs(rows, values, new Permutation(values * values, seed));
    }

    long[] pair(long row) {
        long cell = choice.apply(row);
        return new long[] {cell / values, cell % values};
    }

    /** The sum over all pairs of a function of their two groups' sizes. */
    long sum(LongBinaryOperator ofGroupSizes) {
        long size = rows / values;
        long larger = rows % values;
        if (larger == 0) {
            return rows * ofGroupSizes.applyAsLong(size, size);
        }
        long sum = 0;
        for (long row = 0; row < rows; row++) {
            long[] pair = pair(row);
            sum +=
                    ofGroupSizes.applyAsLong(
                            pair[0] < larger ? size + 1 : size, pair[1] < larger ? size + 1 : size);
        }
        return sum;
    }
}
