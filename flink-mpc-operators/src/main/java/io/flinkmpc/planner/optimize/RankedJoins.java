package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.planner.plan.Join;
import java.util.Optional;

/**
 * Plans an inner join of which only the first results are needed. It is ranked, unless it is cyclic
 * or the estimates show that it has too few results for that to pay.
 */
final class RankedJoins {
    private RankedJoins() {}

    static Optional<Subplan> choose(InnerJoin join) {
        Ranking ranking = join.target().ranking();
        if (ranking == null) {
            return Optional.empty();
        }
        if (!join.graph().isAcyclic()) {
            return Optional.of(enumerated(join, "it is cyclic"));
        }
        if (join.inputs().size() == 1 || hasFewResults(join, ranking)) {
            return Optional.of(enumerated(join, "it has few results for its input and limit"));
        }
        // In any other plan the workers rank their last join. One round is fewer than a ranked
        // join takes, and conditions need all of a result in one place.
        boolean hasConditions = !join.conditions().isEmpty();
        if ((!join.needsGuarantee() && StarJoins.choose(join).isPresent())
                || OrderSearch.best(join, OrderSearch.Goal.ENUMERATED)
                        .filter(best -> hasConditions || best.order() instanceof JoinOrder.Leaf)
                        .isPresent()) {
            return Optional.empty();
        }
        return Optional.of(
                join.by(hasConditions ? new Join.OnGrid(false, false) : new Join.Ranked(ranking)));
    }

    private static Subplan enumerated(InnerJoin join, String reason) {
        return join.target().unranked(reason, all -> Chooser.FORCED.orLater(join.into(all)));
    }

    /** Goes by bounds and not by guesses, since one hot key would make an enumeration endless. */
    private static boolean hasFewResults(InnerJoin join, Ranking ranking) {
        Estimate result =
                GreedyOrder.ofSkewJoins(join.estimates(), join.workers())
                        .estimate(join.estimates());
        return !ranking.pays(result.maxRows(), join.costs().tuples());
    }
}
