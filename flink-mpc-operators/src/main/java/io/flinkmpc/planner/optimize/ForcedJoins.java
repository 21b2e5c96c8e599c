package io.flinkmpc.planner.optimize;

import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.rounds.Growth;
import java.util.List;
import java.util.Optional;

/** Plans a join by the algorithm that the caller asked for. */
final class ForcedJoins {
    private ForcedJoins() {}

    /** An inner join of the query that the algorithm does not fit is left to the other choosers. */
    static Optional<Subplan> choose(InnerJoin join) {
        Method method = join.forced();
        if (method == null
                || !method.fits(
                        join.attributes(), join.conditions(), join.output(), join.isGrouped())) {
            return Optional.empty();
        }
        return Optional.of(
                join.isGrouped() ? new Aggregations(join).force(method) : plan(join, method));
    }

    static Subplan plan(InnerJoin join, Method method) {
        if (join.inputs().size() == 1) {
            return join.inputs().get(0).projected(join.output(), false);
        }
        if (method != Method.BINARY) {
            return join.by(new Join.Named(method));
        }
        // This baseline orders its joins without estimates.
        List<Estimate> unknown =
                join.attributes().stream()
                        .map(attributes -> Estimate.unknown("", attributes))
                        .toList();
        return new OrderedJoins(join, Growth.ANY)
                .plan(GreedyOrder.ofSkewJoins(unknown, join.workers()), Method.BINARY);
    }
}
