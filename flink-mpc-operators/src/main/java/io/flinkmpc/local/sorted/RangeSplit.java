package io.flinkmpc.local.sorted;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Divides a join under comparisons where hashing cannot: if one key is larger than the heap budget
 * in two relations. One relation is cut into {@link ValueRanges} of a compared value. Against each
 * range, a tuple of the other relation is in one of three cases.
 *
 * <ul>
 *   <li>It fails some comparison with all of the range, and is left out.
 *   <li>It passes the comparisons of that value with all of the range. Such tuples join the range
 *       without those comparisons, so an aggregate can sum the range first.
 *   <li>Its own value lies within the range, and it joins the range under all conditions. That
 *       happens in one or two ranges for each comparison.
 * </ul>
 *
 * <p>Each result arises in exactly one piece. Dividing until the pieces fit takes a logarithmic
 * number of passes for each compared value.
 */
@Internal
public final class RangeSplit {
    /** More ranges take fewer passes, but a tuple is copied for each range that it covers. */
    private static final int MOST_RANGES = 8;

    private final JoinShape shape;
    private final List<PageStore> stores;
    private final int cut;
    private final int other;
    private final Comparand value;

    /** All comparisons between the two relations, with the one that is cut on the left. */
    private final List<OrderCondition> comparisons;

    /** A smaller join of the same relations, which may have fewer conditions. */
    public record Piece(JoinShape shape, List<PageStore> stores) {}

    private RangeSplit(
            JoinShape shape, List<PageStore> stores, int cut, int other, Comparand value) {
        this.shape = shape;
        this.stores = stores;
        this.cut = cut;
        this.other = other;
        this.value = value;
        this.comparisons = between(shape, cut, other);
    }

    /** The split of the two largest relations that are compared, if both are too large to hold. */
    public static Optional<RangeSplit> of(JoinShape shape, List<PageStore> stores) {
        long small = stores.get(0).workspace().budget() / Math.max(1, stores.size() - 1);
        List<Integer> large =
                IntStream.range(0, stores.size())
                        .filter(at -> stores.get(at).rows() > MOST_RANGES)
                        .filter(at -> Pieces.cost(stores.get(at)) > small)
                        .boxed()
                        .toList();
        List<RangeSplit> splits = new ArrayList<>();
        for (int cut : large) {
            for (int other : large) {
                for (OrderCondition comparison : between(shape, cut, other)) {
                    splits.add(new RangeSplit(shape, stores, cut, other, comparison.left()));
                }
            }
        }
        return splits.stream()
                .max(
                        Comparator.comparingDouble(RangeSplit::pairs)
                                .thenComparingLong(RangeSplit::ends));
    }

    /** The pieces in which no relation is empty. */
    public List<Piece> pieces() {
        PageStore whole = stores.get(cut);
        int count =
                Math.min(
                        MOST_RANGES,
                        Pieces.partsFor(Pieces.cost(whole), whole.workspace().budget() / 2));
        ValueRanges ranges =
                new ValueRanges(whole, shape.relations().get(cut), value, comparisons, count);
        List<PageStore> routed = ranges.route(stores.get(other), shape.relations().get(other));
        JoinShape covered =
                new JoinShape(
                        shape.relations(),
                        shape.annotations(),
                        shape.output(),
                        shape.conditions().stream().filter(one -> !readsValue(one)).toList());
        List<Piece> pieces = new ArrayList<>();
        for (int at = 0; at < routed.size(); at++) {
            if (routed.get(at).rows() > 0) {
                List<PageStore> own = new ArrayList<>(stores);
                own.set(cut, ranges.tuples(at % count));
                own.set(other, routed.get(at));
                pieces.add(new Piece(at < count ? shape : covered, own));
            }
        }
        return pieces;
    }

    private static List<OrderCondition> between(JoinShape shape, int first, int second) {
        List<String> own = shape.attributes(first);
        return OrderCondition.among(
                        Condition.between(
                                List.of(own, shape.attributes(second)), shape.conditions()))
                .stream()
                .map(one -> one.seenFrom(own))
                .toList();
    }

    /** Whether a condition compares the value that is cut with one of the other relation. */
    private boolean readsValue(Condition condition) {
        return condition instanceof OrderCondition comparison
                && comparisons.stream()
                        .filter(one -> one.left().equals(value))
                        .anyMatch(
                                one -> one.equals(comparison) || one.equals(comparison.mirrored()));
    }

    private double pairs() {
        return (double) stores.get(cut).rows() * stores.get(other).rows();
    }

    /** How many bounds the comparisons put on the value. An equality sets two. */
    private long ends() {
        return comparisons.stream()
                .filter(one -> one.left().equals(value))
                .flatMapToInt(
                        one -> IntStream.of(-1, 1).filter(side -> !one.operator().holds(side)))
                .count();
    }
}
