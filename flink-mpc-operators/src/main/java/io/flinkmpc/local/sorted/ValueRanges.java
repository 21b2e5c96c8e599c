package io.flinkmpc.local.sorted;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.RowSorting;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;

/**
 * A store cut into about equal ranges of one value, by splitters from a sample. Equal values are
 * ordered by their position, so a frequent one fills several ranges. For each comparison, a range
 * notes the least and the greatest value that it holds.
 */
final class ValueRanges {
    /** A range's size then strays by about a sixth. */
    private static final int SAMPLES_PER_RANGE = 32;

    private final List<Label> columns;
    private final Comparand value;
    private final List<Bounds> bounds;
    private final List<PageStore> ranges;

    /** Takes comparisons with this store on the left. It must have more rows than ranges. */
    ValueRanges(
            PageStore store,
            List<Label> columns,
            Comparand value,
            List<OrderCondition> comparisons,
            int count) {
        this.columns = columns;
        this.value = value;
        this.bounds = comparisons.stream().map(one -> new Bounds(one, count)).toList();
        this.ranges = emptyLike(store, count);
        Page splitters = splitters(store, count);
        Fanout fanout = fanoutTo(ranges);
        forEachPage(
                store,
                (page, first) -> {
                    Column keys = value.keysIn(page, columns);
                    int[] targets = new int[page.rows()];
                    Arrays.setAll(targets, row -> rangeOf(splitters, keys, row, first + row));
                    for (Bounds own : bounds) {
                        own.add(own.comparison.left().keysIn(page, columns), targets);
                    }
                    fanout.send(page, targets);
                });
        fanout.flush();
    }

    PageStore tuples(int range) {
        return ranges.get(range);
    }

    /**
     * Copies the tuples on the right of the comparisons to the ranges in which they may match.
     *
     * @return for each range the tuples that must still be compared on the value; then for each
     *     range those that pass with all its values
     */
    List<PageStore> route(PageStore store, List<Label> theirs) {
        List<PageStore> routed = emptyLike(store, 2 * ranges.size());
        Fanout fanout = fanoutTo(routed);
        forEachPage(
                store,
                (page, first) -> {
                    List<Column> keys =
                            bounds.stream()
                                    .map(own -> own.comparison.right().keysIn(page, theirs))
                                    .toList();
                    for (int range = 0; range < ranges.size(); range++) {
                        fanout.send(page, targets(range, keys, page.rows()));
                    }
                });
        fanout.flush();
        return routed;
    }

    private int[] targets(int range, List<Column> keys, int rows) {
        int[] targets = new int[rows];
        Arrays.fill(targets, ranges.size() + range);
        for (int index = 0; index < bounds.size(); index++) {
            Bounds own = bounds.get(index);
            boolean onValue = own.comparison.left().equals(value);
            for (int row = 0; row < rows; row++) {
                int outcomes = targets[row] < 0 ? 0 : own.outcomes(range, keys.get(index), row);
                if ((outcomes & Bounds.PASSES) == 0) {
                    targets[row] = -1;
                } else if (onValue && (outcomes & Bounds.FAILS) != 0) {
                    targets[row] = range;
                }
            }
        }
        return targets;
    }

    /** The first sample of each range but the first: its sort key and its position. */
    private Page splitters(PageStore store, int count) {
        long stretch = Math.max(1, store.rows() / ((long) count * SAMPLES_PER_RANGE));
        Page samples = new Page(2);
        forEachPage(
                store,
                (page, first) -> {
                    // One row at random from each stretch, as the values may have a period.
                    for (long at = first / stretch; at * stretch < first + page.rows(); at++) {
                        long row = at * stretch + Math.floorMod(Hashes.mix(at), stretch) - first;
                        if (row >= 0 && row < page.rows()) {
                            Page one = page.view(new int[] {(int) row}, 1);
                            samples.addRow(
                                    new Page(
                                            1,
                                            value.keysIn(one, columns),
                                            Column.repeat(first + row, 1)),
                                    0);
                        }
                    }
                });
        Column keys = samples.column(0);
        int[] sorted =
                RowSorting.sorted(
                        samples.rows(),
                        (row, other) -> value.keys().compare(keys, row, keys, other));
        int[] chosen = new int[count - 1];
        Arrays.setAll(chosen, at -> sorted[(at + 1) * sorted.length / count]);
        return samples.gather(chosen, chosen.length);
    }

    private int rangeOf(Page splitters, Column keys, int row, long position) {
        int low = 0;
        int high = splitters.rows();
        while (low < high) {
            int middle = (low + high) >>> 1;
            int order = value.keys().compare(splitters.column(0), middle, keys, row);
            if (order < 0 || (order == 0 && splitters.column(1).word(middle) <= position)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Gives each page with the position of its first row. */
    private static void forEachPage(PageStore store, ObjLongConsumer<Page> consumer) {
        store.forEachWithPosition(consumer);
        store.workspace().enumerated(store.rows());
    }

    private static List<PageStore> emptyLike(PageStore store, int count) {
        return Stream.generate(() -> new PageStore(store.workspace(), store.width()))
                .limit(count)
                .toList();
    }

    private static Fanout fanoutTo(List<PageStore> stores) {
        return new Fanout(
                stores.get(0).width(), stores.size(), (bytes, at) -> stores.get(at).append(bytes));
    }

    /** The extremes of one comparison's left side in each range. */
    private static final class Bounds {
        static final int PASSES = 1;
        static final int FAILS = 2;

        private final OrderCondition comparison;
        private final SortKeys order;

        /** The outcome where either side is NULL. */
        private final int withNull;

        /** For each range its least and its greatest key, or nothing if it has only NULLs. */
        private final Column[] extremes;

        private final boolean[] hasNull;

        Bounds(OrderCondition comparison, int count) {
            this.comparison = comparison;
            this.order = comparison.left().keys();
            this.withNull = comparison.operator() == Operator.UNMATCHED ? PASSES : FAILS;
            this.extremes = Stream.generate(Column::new).limit(count).toArray(Column[]::new);
            this.hasNull = new boolean[count];
        }

        void add(Column keys, int[] rangeOfRow) {
            for (int row = 0; row < rangeOfRow.length; row++) {
                Column own = extremes[rangeOfRow[row]];
                if (keys.isNull(row)) {
                    hasNull[rangeOfRow[row]] = true;
                } else if (own.size() == 0) {
                    own.add(keys, row);
                    own.add(keys, row);
                } else if (order.compare(keys, row, own, 0) < 0) {
                    own.set(0, keys, row);
                } else if (order.compare(keys, row, own, 1) > 0) {
                    own.set(1, keys, row);
                }
            }
            // Drops the byte strings of the extremes that were replaced.
            for (int range = 0; range < extremes.length; range++) {
                Column live = new Column();
                live.addRange(extremes[range], 0, extremes[range].size());
                extremes[range] = live;
            }
        }

        /** Whether a range may have values that pass with a key, and values that fail, as bits. */
        int outcomes(int range, Column keys, int row) {
            Column own = extremes[range];
            int outcomes = hasNull[range] ? withNull : 0;
            if (own.size() == 0) {
                return outcomes;
            }
            if (keys.isNull(row)) {
                return withNull;
            }
            int highest = Integer.signum(order.compare(own, 1, keys, row));
            for (int sign = Integer.signum(order.compare(own, 0, keys, row));
                    sign <= highest;
                    sign++) {
                outcomes |= comparison.operator().holds(sign) ? PASSES : FAILS;
            }
            return outcomes;
        }
    }
}
