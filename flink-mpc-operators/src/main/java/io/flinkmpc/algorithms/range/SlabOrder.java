package io.flinkmpc.algorithms.range;

import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RowOrder;
import io.flinkmpc.primitives.StratifiedSample;
import io.flinkmpc.primitives.SumByKey;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * One order over the points and the intervals' ends of a range join: by the hash of the join key,
 * then by value, then by a tuple's identity, so that a frequent value spreads over slabs. Among the
 * points with its key, an interval holds exactly those between its two ends.
 *
 * <p>A position in this order is three columns: the hash, the sort key and the tie-breaker. The
 * methods take tuples that are followed by their identity, as {@link StratifiedSample} gives them.
 */
record SlabOrder(Interval interval, List<String> key) implements RowOrder {
    static final int WIDTH = 3;

    /** The hash leaves its lowest bits for an open end, which is before or after all values. */
    private static final long HASH_BITS = ~3L;

    /** Moves an end's identity before or after those of all points. */
    private static final long PAST_ALL_POINTS = 1L << 61;

    @Override
    public int compare(Page left, int leftRow, Page right, int rightRow) {
        int order = Long.compare(left.column(0).word(leftRow), right.column(0).word(rightRow));
        if (order == 0) {
            SortKeys keys = interval.point().keys();
            order = keys.compare(left.column(1), leftRow, right.column(1), rightRow);
        }
        return order != 0
                ? order
                : Long.compare(left.column(2).word(leftRow), right.column(2).word(rightRow));
    }

    Page ofPoints(Page tuples, Relation points) {
        return positions(tuples, points, interval.point(), 0, 0);
    }

    Page ofLowEnds(Page tuples, Relation intervals) {
        return ofEnds(tuples, intervals, interval.low(), -1);
    }

    Page ofHighEnds(Page tuples, Relation intervals) {
        return ofEnds(tuples, intervals, interval.high(), 1);
    }

    /** An end that includes its value lies outside all points with that value, another inside. */
    private Page ofEnds(Page tuples, Relation intervals, Optional<OrderCondition> end, int side) {
        if (end.isEmpty()) {
            return positions(tuples, intervals, interval.closedEnds().get(0).right(), side, 0);
        }
        int outwards = end.get().operator().holds(0) ? side : -side;
        return positions(tuples, intervals, end.get().right(), 0, outwards * PAST_ALL_POINTS);
    }

    private Page positions(
            Page tuples, Relation relation, Comparand value, int openSide, long tieOffset) {
        long[] hashes = SumByKey.hashes(tuples.select(relation.keyPositions(key)));
        Arrays.setAll(hashes, row -> (hashes[row] & HASH_BITS) + 1 + openSide);
        Column identities = tuples.column(relation.columns().size());
        long[] ties = new long[tuples.rows()];
        Arrays.setAll(ties, row -> identities.word(row) + tieOffset);
        return new Page(
                tuples.rows(),
                Column.ofWords(hashes),
                value.keysIn(tuples, relation.columns()),
                Column.ofWords(ties));
    }
}
