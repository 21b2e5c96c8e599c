package io.flinkmpc.algorithms.range;

import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.OrderCondition;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The comparisons of a range join that decide where tuples go: one value of the points, between two
 * of the other relation. Either end may be open. The point is on the left of both.
 */
record Interval(Comparand point, Optional<OrderCondition> low, Optional<OrderCondition> high) {
    /** The value among some attributes that has the most ends. */
    static Optional<Interval> around(List<String> points, List<OrderCondition> comparisons) {
        List<OrderCondition> own = comparisons.stream().map(one -> one.seenFrom(points)).toList();
        return own.stream()
                .map(
                        one ->
                                new Interval(
                                        one.left(),
                                        end(own, one.left(), -1),
                                        end(own, one.left(), 1)))
                .filter(interval -> interval.ends() > 0)
                .max(Comparator.comparingInt(Interval::ends));
    }

    private static Optional<OrderCondition> end(
            List<OrderCondition> all, Comparand point, int side) {
        return all.stream()
                .filter(one -> one.left().equals(point) && !one.operator().holds(side))
                .findFirst();
    }

    int ends() {
        return (low.isPresent() ? 1 : 0) + (high.isPresent() ? 1 : 0);
    }
}
