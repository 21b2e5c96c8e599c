package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.ranked.RankedJoin;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Plans an inner join of which only the first results are needed. It is ranked, unless it is cyclic
 * or what is known shows that it has too few results for that to pay.
 */
final class TopK {
    private final Joins joins;
    private final InnerJoins inner;
    private final List<Subresult> inputs;
    private final Destination destination;
    private final Ranking ranking;

    private TopK(
            Joins joins,
            InnerJoins inner,
            List<Subresult> inputs,
            Destination destination,
            Ranking ranking) {
        this.joins = joins;
        this.inner = inner;
        this.inputs = inputs;
        this.destination = destination;
        this.ranking = ranking;
    }

    /** Where a listing's results go, so that as few are computed as the problem allows. */
    static Destination destination(
            JoinProblem problem, PlanBuilder plan, InnerJoins inner, Relation result) {
        Destination all = Destination.of(result);
        Ranking ranking = problem.ranking();
        if (ranking == null) {
            return all;
        }
        if (ranking.keys().isEmpty()) {
            plan.stopAfter(ranking.limit());
        }
        if (inner.isForced()) {
            return all;
        }
        inner.rationale()
                .remark(
                        ranking.keys().isEmpty()
                                ? "each worker stops after " + rows(ranking)
                                : "each worker finds the first %s of its last join by ranked enumeration"
                                        .formatted(rows(ranking)));
        return all.ranked(ranking);
    }

    /** Does the work of {@link InnerJoins#join}, with or without a ranking in the destination. */
    static void join(
            Joins joins, InnerJoins inner, List<Subresult> inputs, Destination destination) {
        Ranking ranking = destination.ranking();
        if (ranking == null) {
            inner.join(joins, inputs, destination);
        } else {
            new TopK(joins, inner, inputs, destination, ranking).plan();
        }
    }

    private void plan() {
        List<Relation> relations = Subresult.relations(inputs);
        if (!Relation.hypergraph(relations).isAcyclic()) {
            list("it is cyclic");
        } else if (inputs.size() == 1 || hasFewResults()) {
            list("it has few results for its input and limit");
        } else if (knownOrder().filter(this::suits).isPresent()) {
            inner.join(joins, inputs, destination);
        } else if (joins.conditions().isEmpty()) {
            RankedJoin.join(joins.plan(), relations, ranking, destination);
            inner.rationale().settle("ranked", "ranked enumeration along the join tree");
            inner.rationale().remark("each worker keeps its first " + rows(ranking));
        } else {
            HyperCube.join(joins, relations, destination);
            inner.rationale().settle(Method.HYPERCUBE, "a grid, whose cells check the conditions");
        }
    }

    /** Says why a destination's order, if it has one, saves no work. */
    static void remarkListed(InnerJoins inner, Destination destination, String reason) {
        Ranking ranking = destination.ranking();
        if (ranking != null && !ranking.keys().isEmpty()) {
            inner.rationale().remark("the join is listed and not ranked, as " + reason);
        }
    }

    private void list(String reason) {
        remarkListed(inner, destination, reason);
        inner.join(joins, inputs, destination.ranked(null));
    }

    /** Goes by bounds and not by guesses, since one hot key would make a listing endless. */
    private boolean hasFewResults() {
        List<Estimate> estimates = Subresult.estimates(inputs);
        Estimate join =
                new JoinOrders(estimates, joins.plan().workers(), false)
                        .withoutBroadcasts()
                        .estimate(estimates);
        double tuples = estimates.stream().mapToDouble(Estimate::rows).sum();
        return !ranking.pays(join.atMost(), tuples);
    }

    private Optional<JoinOrder> knownOrder() {
        return new PipelineSearch(
                        Subresult.estimates(inputs),
                        destination.attributes(),
                        PipelineSearch.Goal.LISTED,
                        joins.plan().workers())
                .best()
                .map(PipelineSearch.Priced::order);
    }

    /** One round is fewer than ranking takes, and conditions need all of a result in one place. */
    private boolean suits(JoinOrder order) {
        return order instanceof JoinOrder.Leaf || !joins.conditions().isEmpty();
    }

    private static String rows(Ranking ranking) {
        return String.format(
                Locale.ROOT, ranking.limit() == 1 ? "%d row" : "%,d rows", ranking.limit());
    }
}
