package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GridSearch;
import io.flinkmpc.algorithms.grid.Rehearsal;
import io.flinkmpc.algorithms.grid.RehearsedGrid;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.apache.flink.annotation.Internal;

/** Decides whether the keys of a listing are worth counting before the job, and picks its grid. */
@Internal
public final class Rehearsals {
    /** Reading the keys before the job is a second pass over the input. */
    private static final int READS_WITH_KEYS = 2;

    private Rehearsals() {}

    /** Whether any plan that reading the keys could lead to can beat broadcasting everything. */
    public static boolean keysCanPay(int workers) {
        return Costs.canPay(READS_WITH_KEYS, workers);
    }

    /** Whether knowing more of the keys could make the plan cheaper. */
    public static boolean hasDoubts(JoinProblem problem) {
        return best(problem).filter(priced -> !priced.paysForDoubt()).isEmpty();
    }

    /**
     * The same problem with a grid, if one keeps the promise on load and may be the cheapest plan.
     *
     * @param hashes gives, for each relation, the hashes of the attributes that it shares
     */
    public static JoinProblem withGrid(
            JoinProblem problem, Function<Hypergraph, List<Page>> hashes) {
        Hypergraph graph = Hypergraph.of(problem.relations());
        Costs costs = Costs.of(problem.estimates(), problem.workers());
        if (problem.ranking() != null || !graph.isAcyclic() || !mayPay(problem, graph, costs)) {
            return problem;
        }
        Hypergraph keys =
                graph.without(
                        graph.attributes().stream()
                                .filter(attribute -> graph.edgesWith(attribute).size() == 1)
                                .toList());
        List<Page> tuples = hashes.apply(keys);
        if (tuples.stream().anyMatch(relation -> relation.rows() == 0)) {
            return problem;
        }
        double[] widths =
                problem.estimates().stream().mapToDouble(one -> one.bytes() / one.rows()).toArray();
        List<RehearsedGrid> tried = new ArrayList<>();
        Iterator<RehearsedGrid> grids =
                new Rehearsal(keys, tuples, problem.workers()).grids(widths).iterator();
        while (grids.hasNext() && tried.stream().noneMatch(grid -> isEven(grid, costs))) {
            RehearsedGrid grid = grids.next();
            if (costs.admits(Costs.HASHING * grid.forecast().load(), grid.forecast().results())) {
                tried.add(grid);
            }
        }
        return tried.stream()
                .min(Comparator.comparingDouble(grid -> price(grid, costs)))
                .map(problem::withGrid)
                .orElse(problem);
    }

    /** Its path bytes and the price of its stages, as if no tuple dangled in its cell. */
    static double price(RehearsedGrid grid, Costs costs) {
        return (isEven(grid, costs) ? 1 : Rebalancing.STAGES)
                * (grid.forecast().bytes() + costs.stage());
    }

    /** Adds the steps. Cells count their results only if the rehearsal found some crowded. */
    static void join(
            Joins joins,
            RehearsedGrid grid,
            List<Relation> relations,
            Costs costs,
            Destination destination,
            Rationale rationale) {
        RehearsedGrid.Forecast forecast = grid.forecast();
        List<Relation> cells = grid.place(joins.plan(), relations);
        joins.plan()
                .report(
                        List.of(),
                        worker -> {
                            worker.facts().foresee(forecast.results());
                            Offers.predict(worker, Method.HYPERCUBE, forecast.load());
                        });
        boolean even = isEven(grid, costs);
        if (even) {
            joins.joinLocally("join cells", cells, destination);
        } else {
            Rebalancing.join(joins, cells, destination);
        }
        rationale.settle(
                Method.HYPERCUBE,
                String.format(
                        Locale.ROOT,
                        "%s, laid out for %,.0f counted results",
                        even ? "one round, on a grid" : Offers.COUNTED_GRID,
                        forecast.results()));
    }

    private static boolean isEven(RehearsedGrid grid, Costs costs) {
        double mean = grid.forecast().results() / costs.workers();
        return grid.forecast().mostResults()
                <= Rebalancing.TOO_MANY * Math.max(mean, Costs.EVEN_FROM);
    }

    /** Whether a grid would be cheaper than the best other plan, were there no skew. */
    private static boolean mayPay(JoinProblem problem, Hypergraph graph, Costs costs) {
        double[] bytes = problem.estimates().stream().mapToDouble(Estimate::bytes).toArray();
        double price =
                GridSearch.evenLoad(Dimension.of(graph), bytes, costs.workers()) + costs.stage();
        return best(problem).filter(other -> other.price() <= price).isEmpty();
    }

    private static Optional<PipelineSearch.Priced> best(JoinProblem problem) {
        return new PipelineSearch(
                        problem.estimates(),
                        problem.output(),
                        PipelineSearch.Goal.LISTED,
                        problem.workers())
                .best();
    }
}
