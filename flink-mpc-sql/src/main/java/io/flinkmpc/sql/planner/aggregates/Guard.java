package io.flinkmpc.sql.planner.aggregates;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexNode;

/**
 * The joined rows in which some values, each of one leaf, are NULL and some are not.
 *
 * @param present the values that are not NULL
 * @param absent the values that are NULL
 */
record Guard(List<RexNode> present, List<RexNode> absent) {
    static final Guard ALWAYS = new Guard(List.of(), List.of());

    static Guard of(RexNode value, boolean present) {
        return present
                ? new Guard(List.of(value), List.of())
                : new Guard(List.of(), List.of(value));
    }

    /** The rows that pass both, unless the two contradict each other. */
    Optional<Guard> and(Guard other) {
        Guard both = new Guard(union(present, other.present), union(absent, other.absent));
        return Collections.disjoint(both.present, both.absent)
                ? Optional.of(both)
                : Optional.empty();
    }

    private static List<RexNode> union(List<RexNode> left, List<RexNode> right) {
        return Stream.concat(left.stream(), right.stream()).distinct().toList();
    }
}
