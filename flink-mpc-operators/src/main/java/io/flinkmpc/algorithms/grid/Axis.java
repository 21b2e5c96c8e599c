package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Packing;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The coordinates of the values along one dimension.
 *
 * <p>Buckets of light values are packed by input and output. A value too heavy for one coordinate
 * gets several. One relation, the value's splitter, sends each tuple to just one of them, and the
 * others send to all, so each result still arises once: where the splitter's tuple went.
 */
final class Axis {
    /** With fewer tuples than this for each piece, a splitter divides the output unevenly. */
    private static final int TUPLES_PER_PIECE = 8;

    /**
     * A heavy value is split until so many of its pieces fit what a coordinate should get. Finer
     * pieces pack more evenly, and need more copies.
     */
    private static final int FINENESS = 2;

    private final Histogram histogram;
    private final double[] costs;
    private final int[] splitters;
    private final Packing packing;
    private final double evenInput;

    /**
     * Places the values.
     *
     * @param costs for each holder, the bytes that a worker gets for one of its tuples on a
     *     coordinate
     * @param splitter the holder that splits all heavy values, or -1 to choose one for each
     */
    Axis(Histogram histogram, int share, double[] costs, int splitter) {
        this.histogram = histogram;
        this.costs = costs;
        this.splitters = new int[histogram.heavy().size()];
        this.evenInput = histogram.total(this::input) / share;
        double evenOutput = histogram.total(bar -> bar.weight) / share;
        List<Packing.Item> items = new ArrayList<>();
        for (Histogram.Bar bar : histogram.heavy()) {
            int forOutput = (int) Math.min(share, Math.ceil(bar.weight / evenOutput * FINENESS));
            int chosen = splitter >= 0 ? splitter : splitterOf(bar, forOutput);
            double own = bar.degrees[chosen] * costs[chosen];
            double wanted = Math.max(forOutput, Math.ceil(own / evenInput * FINENESS));
            int pieces = (int) Math.max(1, Math.min(Math.min(share, bar.degrees[chosen]), wanted));
            splitters[items.size()] = histogram.dimension().holders().get(chosen);
            items.add(
                    new Packing.Item(input(bar) - own + own / pieces, bar.weight / pieces, pieces));
        }
        // A bucket that the sample missed still has some values, so it must not count as free.
        double unseen = evenInput * share / histogram.buckets().size() / 100;
        histogram
                .buckets()
                .forEach(bar -> items.add(new Packing.Item(input(bar) + unseen, bar.weight, 1)));
        packing = new Packing(items, share);
    }

    /** What the busiest worker receives beyond an even share, because of this dimension. */
    double excessInput() {
        return Math.max(0, packing.largestInput() - evenInput);
    }

    double imbalance() {
        return packing.imbalance();
    }

    /** The coordinates of each tuple of a page; {@code random} picks those of a splitter. */
    int[][] coordinates(Page keys, int relation, SplittableRandom random) {
        int[] items = items(keys);
        int[][] coordinates = new int[items.length][];
        for (int row = 0; row < items.length; row++) {
            int[] own = packing.binsOf(items[row]);
            boolean splits = own.length > 1 && splitters[items[row]] == relation;
            coordinates[row] = splits ? new int[] {own[random.nextInt(own.length)]} : own;
        }
        return coordinates;
    }

    /** What was packed for each value: itself if it is heavy, or else its bucket. */
    private int[] items(Page keys) {
        int[] items = histogram.heavyValues().find(keys);
        int[] buckets =
                Hashes.buckets(keys, histogram.dimension().seed(), histogram.buckets().size());
        for (int row = 0; row < items.length; row++) {
            items[row] = items[row] >= 0 ? items[row] : splitters.length + buckets[row];
        }
        return items;
    }

    private double input(Histogram.Bar bar) {
        return IntStream.range(0, costs.length)
                .mapToDouble(holder -> bar.degrees[holder] * costs[holder])
                .sum();
    }

    /** The holder whose copies would cost most, among those with enough tuples to split. */
    private int splitterOf(Histogram.Bar bar, int pieces) {
        double enough =
                Math.min(TUPLES_PER_PIECE * pieces, Arrays.stream(bar.degrees).max().orElse(0));
        return IntStream.range(0, costs.length)
                .filter(holder -> pieces <= 1 || bar.degrees[holder] >= enough)
                .boxed()
                .max(Comparator.comparingDouble(holder -> bar.degrees[holder] * costs[holder]))
                .orElseThrow();
    }
}
