package io.flinkmpc.planner.optimize;

import io.flinkmpc.core.hypergraph.CyclicParts;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.planner.cost.CyclicPartCosts;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Matching;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * Plans a cyclic join part by part (see {@link CyclicParts}). Semi-joins first drop the tuples that
 * the rest of the query rules out. Each part is then joined by itself, and summed if the query is.
 * What is left is the acyclic join of the tree of parts.
 */
final class CyclicPartJoins {
    private final InnerJoin join;
    private final CyclicPartCosts costs;

    private CyclicPartJoins(InnerJoin join) {
        this.join = join;
        this.costs = CyclicPartCosts.of(join.estimates(), join.workers());
    }

    static Optional<Subplan> choose(InnerJoin join) {
        CyclicPartJoins planner = new CyclicPartJoins(join);
        return planner.costs
                .ifItBeatsAGrid(planner::shrinks)
                .map(unused -> planner.smallPartsFirst());
    }

    /**
     * The alternative for an adaptive operator, where too little is known to choose. It takes grids
     * for all its joins, since a job that does not choose it still has its rounds.
     */
    static Optional<Subplan> onGrids(InnerJoin join) {
        CyclicPartJoins planner = new CyclicPartJoins(join);
        if (join.target().sums() || !planner.costs.areWorthMeasuring()) {
            return Optional.empty();
        }
        InnerJoin rest =
                planner.replace(
                        planner.costs.parts().cyclicNodes(),
                        part -> part.by(new Join.OnGrid(false, false)));
        return Optional.of(rest.by(new Join.OnGrid(true, false)));
    }

    private Subplan smallPartsFirst() {
        List<List<Integer>> parts = costs.parts().cyclicNodes();
        ToDoubleFunction<List<Integer>> size =
                part ->
                        costs.results(part)
                                + join.over(JoinShape.pick(join.inputs(), part)).costs().tuples();
        double least = parts.stream().mapToDouble(size).min().orElseThrow();
        List<List<Integer>> first =
                parts.stream()
                        .filter(
                                part ->
                                        !(size.applyAsDouble(part)
                                                > Tuning.FAR_LARGER_PART * least))
                        .toList();
        return Chooser.AGGREGATION.orLater(replace(first, Chooser.BY_ESTIMATES::orLater));
    }

    /** The join after the semi-joins, with the result of each of some parts in its place. */
    private InnerJoin replace(List<List<Integer>> chosen, Function<InnerJoin, Subplan> planner) {
        List<Subplan> reduced = new ArrayList<>(join.inputs());
        for (CyclicParts.SemiJoinStep step : costs.parts().semiJoins()) {
            Subplan own = reduced.get(step.edge());
            reduced.set(
                    step.edge(), own.then(new Matching.RemoveDangling(), reduced.get(step.by())));
        }
        List<Subplan> rest = new ArrayList<>();
        for (List<Integer> node : costs.parts().nodes()) {
            List<Subplan> own = JoinShape.pick(reduced, node);
            if (chosen.contains(node)) {
                rest.add(
                        Subplan.materialized(
                                join.isGrouped(),
                                expected(node),
                                keptOf(node),
                                target -> planner.apply(join.over(own).into(target))));
            } else {
                rest.addAll(own);
            }
        }
        return join.over(rest);
    }

    /** Joining the estimates one by one would take the keys that close a cycle for unique. */
    private Estimate expected(List<Integer> part) {
        Estimate joined = Subplan.joined(JoinShape.pick(join.inputs(), part)).withoutDegrees();
        double rows = costs.results(part);
        return Double.isNaN(rows)
                ? Estimate.unknown(joined.name(), joined.attributes())
                : joined.withRows(rows, 1);
    }

    /** Whether a part sums to no more tuples than one of its relations has. */
    private boolean shrinks(List<Integer> part) {
        List<String> kept = keptOf(part);
        return join.target().sums()
                && JoinShape.pick(join.attributes(), part).stream()
                        .anyMatch(own -> own.containsAll(kept));
    }

    private List<String> keptOf(List<Integer> part) {
        return GroupJoinPair.keptOf(part, join.attributes(), join.conditions(), join.output());
    }
}
