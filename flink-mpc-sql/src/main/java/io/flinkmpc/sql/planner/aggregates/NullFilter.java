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
record NullFilter(List<RexNode> present, List<RexNode> absent) {
    static final NullFilter ALWAYS = new NullFilter(List.of(), List.of());

    static NullFilter of(RexNode value, boolean present) {
        return present
                ? new NullFilter(List.of(value), List.of())
                : new NullFilter(List.of(), List.of(value));
    }

    /** The rows that pass both, unless the two contradict each other. */
    Optional<NullFilter> and(NullFilter other) {
        NullFilter both =
                new NullFilter(union(present, other.present), union(absent, other.absent));
        return Collections.disjoint(both.present, both.absent)
                ? Optional.of(both)
                : Optional.empty();
    }

    private static List<RexNode> union(List<RexNode> left, List<RexNode> right) {
        return Stream.concat(left.stream(), right.stream()).distinct().toList();
    }
}
