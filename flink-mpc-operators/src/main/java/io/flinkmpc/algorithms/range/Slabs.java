package io.flinkmpc.algorithms.range;

import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Splitters;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The grid of a range join. Its columns are slabs of the {@link SlabOrder}, and an interval goes to
 * each slab that it overlaps. Its rows share out the intervals, and each has all the points.
 *
 * <p>Short intervals get p slabs, and linear load. Long ones get fewer, down to the √p of a
 * Cartesian product.
 */
final class Slabs {
    /** Samples stray, so fewer slabs are taken only if they cut the load to this part. */
    private static final double CLEAR_GAIN = 0.8;

    private final Splitters splitters;
    private final int count;
    private final int rows;

    /** The hashes of the keys at the borders, in order. */
    private final long[] splitKeys;

    /** Takes sampled positions in their order, each followed by its weight. */
    Slabs(SlabOrder order, Page sorted, int count, int workers) {
        this.splitters = new Splitters(sorted, order, count);
        Page borders = splitters.borders();
        this.splitKeys =
                IntStream.range(0, borders.rows())
                        .mapToLong(row -> borders.column(0).word(row))
                        .toArray();
        this.count = count;
        this.rows = workers / count;
    }

    /** The grid with the least load on the sampled positions. */
    static Slabs leastLoaded(SlabOrder order, Page points, Page lows, Page highs, int workers) {
        // As in a multi-search, both sides are sorted together, so that neither crowds a slab.
        Page sorted = sort(order, points, order.interval().low().isPresent() ? lows : highs);
        ToDoubleFunction<Slabs> load = slabs -> slabs.load(points, lows, highs);
        Slabs best = new Slabs(order, sorted, workers, workers);
        for (int count = workers / 2; count >= 1; count = workers / (workers / count + 1)) {
            Slabs other = new Slabs(order, sorted, count, workers);
            if (load.applyAsDouble(other) < CLEAR_GAIN * load.applyAsDouble(best)) {
                best = other;
            }
        }
        return best;
    }

    /** Several pages of samples as one, in order. */
    static Page sort(SlabOrder order, Page... samples) {
        Page all = new Page(SlabOrder.WIDTH + 1);
        Arrays.stream(samples).forEach(page -> all.addRange(page, 0, page.rows()));
        return Splitters.sort(all, order);
    }

    int rows() {
        return rows;
    }

    int worker(int slab, int row) {
        return slab * rows + row;
    }

    /** The slab of each position. */
    int[] of(Page positions) {
        return splitters.rangesOf(positions);
    }

    /** Whether the key of a point may have positions in several slabs. */
    boolean splitsKeyOf(Page points, int row) {
        return Arrays.binarySearch(splitKeys, points.column(0).word(row)) >= 0;
    }

    private double load(Page points, Page lows, Page highs) {
        double[] starting = new double[count + 1];
        int[] first = of(lows);
        int[] last = of(highs);
        for (int row = 0; row < first.length; row++) {
            double weight = first[row] <= last[row] ? weight(lows, row) / rows : 0;
            starting[first[row]] += weight;
            starting[last[row] + 1] -= weight;
        }
        for (int slab = 1; slab <= count; slab++) {
            starting[slab] += starting[slab - 1];
        }
        int[] slabs = of(points);
        for (int row = 0; row < slabs.length; row++) {
            starting[slabs[row]] += weight(points, row);
        }
        return Arrays.stream(starting).max().orElseThrow();
    }

    private static double weight(Page samples, int row) {
        return (double) samples.column(SlabOrder.WIDTH).word(row);
    }
}
