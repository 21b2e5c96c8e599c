package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.primitives.Relation;
import java.util.List;
import java.util.function.Function;
import javax.annotation.Nullable;

/**
 * What the consumer of a join asks of it.
 *
 * @param sums whether the consumer sums equal rows. If not, a grouped query gives each group once.
 * @param ranking which rows it needs; null for all
 */
record Target(List<String> attributes, boolean sums, @Nullable Ranking ranking) {
    /**
     * Plans something that may give a group more than once, and aggregates it if that is needed.
     */
    Subplan summing(boolean grouped, Function<Target, Subplan> planner) {
        return !grouped || sums
                ? planner.apply(this)
                : planner.apply(new Target(attributes, true, null)).aggregatedBy(attributes);
    }

    /** What is asked of rows that some conditions are yet to filter. */
    Target before(List<Condition> conditions) {
        List<String> read = Relation.concat(Condition.attributesOf(conditions), attributes);
        return conditions.isEmpty()
                ? this
                : new Target(read.stream().distinct().toList(), sums, null);
    }

    /** Plans something that enumerates all its rows, and notes why if only the first are needed. */
    Subplan unranked(String reason, Function<Target, Subplan> planner) {
        Subplan all = planner.apply(new Target(attributes, sums, null));
        return ranking == null ? all : all.then(new Basic.TopK(ranking, reason));
    }
}
