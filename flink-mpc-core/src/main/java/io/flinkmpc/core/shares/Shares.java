package io.flinkmpc.core.shares;

import java.util.Arrays;
import java.util.List;

/**
 * Chooses HyperCube shares. A relation is cut along its own dimensions and copied along the others,
 * so a worker receives its size divided by the product of its own shares.
 *
 * <p>Both methods take each relation's dimensions and size, and each dimension's limit: the largest
 * share that is of use, such as its number of distinct values. Both are deterministic.
 */
public final class Shares {

    /** The most share vectors among which {@link #whole} searches exactly. */
    public static final int SEARCH_CAP = 200_000;

    private Shares() {}

    /**
     * Whole shares with a product of at most p that minimise what a worker receives in all; of
     * equally good ones, those that use the most workers. Exact where there are at most {@link
     * #SEARCH_CAP} vectors, else a greedy choice improved by local moves.
     */
    public static int[] whole(
            List<int[]> dimensionsOfRelation,
            int dimensions,
            double[] sizes,
            double[] limits,
            int p) {
        check(dimensionsOfRelation, dimensions, sizes, limits, p);
        return new WholeShareSearch(dimensionsOfRelation, sizes, limits, p).best();
    }

    /** Real shares of 1 or more that minimise what a worker receives of any one relation. */
    public static double[] fractional(
            List<int[]> dimensionsOfRelation,
            int dimensions,
            double[] sizes,
            double[] limits,
            int p) {
        check(dimensionsOfRelation, dimensions, sizes, limits, p);
        return ShareProgram.solve(dimensionsOfRelation, sizes, limits, p);
    }

    /** The tuples that a worker receives under the given shares, if hashing spreads them evenly. */
    public static double load(List<int[]> dimensionsOfRelation, double[] sizes, int[] shares) {
        double load = 0;
        for (int relation = 0; relation < sizes.length; relation++) {
            double cells = 1;
            for (int dimension : dimensionsOfRelation.get(relation)) {
                cells *= shares[dimension];
            }
            load += sizes[relation] / cells;
        }
        return load;
    }

    private static void check(
            List<int[]> relations, int dimensions, double[] sizes, double[] limits, int p) {
        if (p < 1 || sizes.length != relations.size() || limits.length != dimensions) {
            throw new IllegalArgumentException(
                    "Shares need p >= 1, a size for each relation and a limit for each dimension");
        }
        if (!Arrays.stream(sizes).allMatch(size -> size >= 0 && Double.isFinite(size))) {
            throw new IllegalArgumentException("Not finite sizes: " + Arrays.toString(sizes));
        }
    }
}
