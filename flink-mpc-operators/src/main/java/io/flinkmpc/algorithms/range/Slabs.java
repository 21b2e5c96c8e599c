package io.flinkmpc.algorithms.range;

import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.RowOrder;
import io.flinkmpc.primitives.Splitters;
import java.util.Arrays;
import java.util.Optional;

/**
 * The grid of a range join. Its columns are slabs of the sorted points, and an interval goes to
 * each slab that it overlaps. Its rows share out the intervals, and each has all the points.
 *
 * <p>Short intervals get p slabs, and linear load. Long ones get fewer, down to the √p of a
 * Cartesian product.
 */
final class Slabs {
    /** Samples stray, so fewer slabs must promise this part of the load to be taken. */
    private static final double CLEAR_GAIN = 0.8;

    private final Interval interval;
    private final Splitters splitters;
    private final int count;
    private final int rows;

    private Slabs(Interval interval, Page sorted, int count, int workers) {
        this.interval = interval;
        this.splitters = new Splitters(sorted, order(interval), count);
        this.count = count;
        this.rows = workers / count;
    }

    /**
     * The grid with the least load on some samples.
     *
     * @param points each a sort key, an identity and a weight
     * @param intervals each two sort keys, an identity and a weight
     */
    static Slabs of(Interval interval, Page points, Page intervals, int workers) {
        // As in a multi-search, both sides are sorted together, so that neither crowds a slab.
        Page both = new Page(points.width());
        both.addRange(points, 0, points.rows());
        both.addRange(
                intervals.select(interval.low().isPresent() ? 0 : 1, 2, 3), 0, intervals.rows());
        Page sorted = Splitters.sort(both, order(interval));
        Slabs best = new Slabs(interval, sorted, workers, workers);
        double least = best.load(points, intervals);
        for (int count = workers / 2; count >= 1; count = workers / (workers / count + 1)) {
            Slabs other = new Slabs(interval, sorted, count, workers);
            double load = other.load(points, intervals);
            if (load < CLEAR_GAIN * least) {
                best = other;
                least = load;
            }
        }
        return best;
    }

    /** Equal values are ordered by identity, so that a hot one spreads over slabs. */
    private static RowOrder order(Interval interval) {
        SortKeys keys = interval.point().keys();
        RowOrder byValue =
                (left, leftRow, right, rightRow) ->
                        keys.compare(left.column(0), leftRow, right.column(0), rightRow);
        return byValue.thenByWord(1);
    }

    int rows() {
        return rows;
    }

    int worker(int slab, int row) {
        return slab * rows + row;
    }

    /** Takes a sort key and an identity for each point. */
    int[] ofPoints(Page points) {
        return splitters.rangesOf(points);
    }

    /** The first slab of each interval; takes the sort keys of both ends. */
    int[] firstOf(Page intervals) {
        return slabsOf(intervals, 0, interval.low(), Long.MIN_VALUE, 0);
    }

    /** The last slab of each interval. It is before the first if the interval is empty. */
    int[] lastOf(Page intervals) {
        return slabsOf(intervals, 1, interval.high(), Long.MAX_VALUE, count - 1);
    }

    /** An end that includes its value lies outside all points with that value, another inside. */
    private int[] slabsOf(
            Page intervals, int column, Optional<OrderCondition> end, long outside, int open) {
        if (end.isEmpty()) {
            int[] slabs = new int[intervals.rows()];
            Arrays.fill(slabs, open);
            return slabs;
        }
        long identity = end.get().operator().holds(0) ? outside : ~outside;
        return splitters.rangesOf(
                intervals.select(column).with(Column.repeat(identity, intervals.rows())));
    }

    private double load(Page points, Page intervals) {
        double[] starting = new double[count + 1];
        int[] first = firstOf(intervals);
        int[] last = lastOf(intervals);
        for (int row = 0; row < first.length; row++) {
            double weight =
                    first[row] <= last[row] ? (double) intervals.column(3).word(row) / rows : 0;
            starting[first[row]] += weight;
            starting[last[row] + 1] -= weight;
        }
        for (int slab = 1; slab <= count; slab++) {
            starting[slab] += starting[slab - 1];
        }
        int[] slabs = ofPoints(points);
        for (int row = 0; row < slabs.length; row++) {
            starting[slabs[row]] += (double) points.column(2).word(row);
        }
        return Arrays.stream(starting).max().orElseThrow();
    }
}
