package io.flinkmpc.algorithms.range;

import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The comparisons of a range join that decide where tuples go: one value of the points, between two
 * of the other relation. Either end may be open. The point is on the left of both.
 */
record Interval(Comparand point, Optional<OrderCondition> low, Optional<OrderCondition> high) {
    /** The value among the points' attributes that the conditions give the most ends. */
    static Optional<Interval> between(
            List<String> points, List<String> intervals, List<Condition> conditions) {
        List<OrderCondition> own =
                OrderCondition.among(Condition.between(List.of(points, intervals), conditions))
                        .stream()
                        .map(one -> one.seenFrom(points))
                        .toList();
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

    /** The comparisons at the ends that are not open. An equality is both ends, and comes once. */
    List<OrderCondition> closedEnds() {
        return Stream.concat(low.stream(), high.stream()).distinct().toList();
    }

    /** Whether lying between its ends is all that the conditions which it came from ask. */
    boolean isAllOf(List<Condition> conditions) {
        List<OrderCondition> ends = closedEnds();
        // An equality at one end alone bounds the other side as well.
        return ends.size() == conditions.size()
                && (ends.size() == 1 || ends.stream().allMatch(end -> end.operator().orders()));
    }

    int ends() {
        return (low.isPresent() ? 1 : 0) + (high.isPresent() ? 1 : 0);
    }
}
