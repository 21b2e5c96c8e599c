package io.flinkmpc.planner.optimize;

import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Join;
import java.util.Optional;

/**
 * Plans a join that needs no measuring: as the best {@link JoinOrder} that the estimates show to be
 * safe, or with everything broadcast if that is cheaper.
 */
final class EstimatedJoins {
    private EstimatedJoins() {}

    static Optional<Subplan> choose(InnerJoin join) {
        if (join.inputs().size() == 1) {
            return Optional.of(join.inputs().get(0).projected(join.output(), false));
        }
        Optional<OrderSearch.Priced> best = OrderSearch.best(join, OrderSearch.Goal.ENUMERATED);
        Cost replicating = join.costs().ofReplicating();
        if (mayReplicate(join)
                && best.filter(order -> order.cost().bytes() <= replicating.bytes()).isEmpty()) {
            return Optional.of(join.by(new Join.Replicated()).costing(replicating));
        }
        return best.map(order -> OrderedJoins.chosen(join, order, false));
    }

    /**
     * Results are counted along a join tree, and without regard to conditions. Where it beats
     * measuring, the workers or the tuples are so few that no guarantee on load is at stake.
     */
    private static boolean mayReplicate(InnerJoin join) {
        CostModel costs = join.costs();
        return costs.workers() > 1
                && costs.ofReplicating().bytes() < costs.ofAdaptive().bytes()
                && join.conditions().isEmpty()
                && join.isSized()
                && costs.tuples() <= Tuning.MAX_BROADCAST_ROWS
                && join.graph().isAcyclic();
    }
}
