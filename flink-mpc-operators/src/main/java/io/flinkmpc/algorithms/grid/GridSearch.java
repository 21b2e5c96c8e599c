package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.shares.Shares;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Finds the grid for measured data. Each way of limiting the shares gives one to compare. */
@Internal
public final class GridSearch {
    /** Output this uneven or less costs a grid nothing when grids are compared. */
    private static final double EVEN_ENOUGH = 1.15;

    /**
     * Output is mostly far larger than input: a quarter more imbalance weighs as twice the load.
     */
    private static final int IMBALANCE_EXPONENT = 3;

    /** The most dimensions, the most skewed first, that are each tried without any share. */
    private static final int MOST_TO_AVOID = 3;

    private final List<Histogram> histograms;
    private final double[] sizes;
    private final int workers;
    private final List<int[]> ofRelations;

    public GridSearch(List<Histogram> histograms, double[] sizes, int workers) {
        this.histograms = histograms;
        this.sizes = sizes;
        this.workers = workers;
        this.ofRelations = Dimension.ofRelations(Grid.dimensions(histograms), sizes.length);
    }

    /** Some grids, from the fewest bytes at the busiest worker up, given each relation's width. */
    public List<Grid> ranked(double[] widths) {
        double[] bytes = new double[sizes.length];
        Arrays.setAll(bytes, relation -> sizes[relation] * widths[relation]);
        List<Integer> skewed =
                IntStream.range(0, histograms.size())
                        .filter(key -> unsplitShare(key) < workers)
                        .boxed()
                        .sorted(Comparator.comparingDouble(this::unsplitShare))
                        .limit(MOST_TO_AVOID)
                        .toList();
        // Without skew, only a relation that has no key is cut by its rows.
        List<double[]> tries = new ArrayList<>(List.of(limits(key -> workers, false)));
        if (!skewed.isEmpty()) {
            // Shares so small that no value has to be split.
            tries.add(limits(this::unsplitShare, true));
            // No share for any skewed key.
            tries.add(limits(key -> unsplitShare(key) < workers ? 1 : workers, true));
        }
        // No share for one of them.
        skewed.forEach(avoided -> tries.add(limits(key -> key == avoided ? 1 : workers, true)));
        // No share for any key, which suits a large relation beside small ones.
        tries.add(limits(key -> 1, true));
        return tries.stream()
                .map(limits -> Shares.whole(ofRelations, limits.length, bytes, limits, workers))
                .map(shares -> new Grid(histograms, sizes, widths, shares, Map.of(), workers))
                .sorted(Comparator.comparingDouble(GridSearch::cost))
                .toList();
    }

    /**
     * A grid over the keys alone in which given relations split the heavy values. It has the shares
     * for relations of equal size, unless those for the true sizes predict less load.
     */
    public Grid withSplitters(Map<Integer, Integer> splitters) {
        double[] ones = new double[sizes.length];
        Arrays.fill(ones, 1);
        return Stream.of(sizes, ones)
                .map(assumed -> keyShares(Grid.dimensions(histograms), assumed, workers))
                .map(shares -> new Grid(histograms, sizes, ones, shares, splitters, workers))
                .min(Comparator.comparingDouble(Grid::load))
                .orElseThrow();
    }

    /** The load of the best grid for data without skew. */
    public static double evenLoad(List<Dimension> keys, double[] sizes, int workers) {
        return Shares.load(
                Dimension.ofRelations(keys, sizes.length), sizes, keyShares(keys, sizes, workers));
    }

    private static int[] keyShares(List<Dimension> keys, double[] sizes, int workers) {
        double[] limits = new double[keys.size() + sizes.length];
        Arrays.setAll(limits, index -> index < keys.size() ? workers : 1);
        return Shares.whole(
                Dimension.ofRelations(keys, sizes.length), limits.length, sizes, limits, workers);
    }

    private static double cost(Grid grid) {
        return grid.bytes()
                * StrictMath.pow(Math.max(1, grid.imbalance() / EVEN_ENOUGH), IMBALANCE_EXPONENT);
    }

    /** The largest share at which no value of a key has to be split. */
    private double unsplitShare(int key) {
        return Math.max(1, Math.min(workers, 1 / histograms.get(key).largestFraction()));
    }

    /** The limit of each key, then of each relation's rows. */
    private double[] limits(IntToDoubleFunction ofKey, boolean cutsRows) {
        int keys = histograms.size();
        double[] limits = new double[keys + sizes.length];
        Arrays.setAll(
                limits,
                index -> {
                    if (index < keys) {
                        return ofKey.applyAsDouble(index);
                    }
                    boolean keyless = ofRelations.get(index - keys).length == 1;
                    return cutsRows || keyless ? Math.max(1, sizes[index - keys]) : 1;
                });
        return limits;
    }
}
