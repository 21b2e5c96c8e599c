package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.GridSearch;
import io.flinkmpc.algorithms.grid.Rehearsal;
import io.flinkmpc.algorithms.grid.RehearsedGrid;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/** Decides whether a listing is worth a {@link Rehearsal}, and which of its grids to take. */
@Internal
public final class Rehearsals {
    /** Reading the keys before the job is a second pass over the input. */
    private static final int READS_WITH_KEYS = 2;

    /** A rehearsal may take this part of the heap. */
    private static final double PART_OF_THE_HEAP = 0.25;

    private Rehearsals() {}

    /** Whether any plan that reading the keys could lead to can beat broadcasting everything. */
    public static boolean keysCanPay(int workers) {
        return Costs.canPay(READS_WITH_KEYS, workers);
    }

    /**
     * The same problem with a grid, if one keeps the promise on load and may be the cheapest plan.
     *
     * @param hashes gives the hashes of some attributes of a relation, row by row
     */
    public static JoinProblem withGrid(
            JoinProblem problem, BiFunction<Integer, List<String>, Page> hashes) {
        Hypergraph graph = Hypergraph.of(problem.relations());
        Hypergraph keys =
                graph.without(
                        graph.attributes().stream()
                                .filter(attribute -> graph.edgesWith(attribute).size() == 1)
                                .toList());
        Costs costs = Costs.of(problem.estimates(), problem.workers());
        if (problem.ranking() != null
                || !isPossible(keys, costs)
                || !mayPay(problem, keys, costs)) {
            return problem;
        }
        List<Page> tuples =
                IntStream.range(0, keys.size())
                        .mapToObj(relation -> hashes.apply(relation, keys.edge(relation)))
                        .toList();
        if (tuples.stream().anyMatch(relation -> relation.rows() == 0)) {
            return problem;
        }
        double[] widths =
                problem.estimates().stream().mapToDouble(one -> one.bytes() / one.rows()).toArray();
        Rehearsal rehearsal = new Rehearsal(keys, tuples, widths, problem.workers());
        List<RehearsedGrid> tried = new ArrayList<>();
        for (Grid grid : rehearsal.grids()) {
            if (tried.stream().noneMatch(cheaper -> isEven(cheaper, costs))
                    && costs.admits(Costs.HASHING * grid.load(), rehearsal.results())) {
                tried.add(rehearsal.of(grid));
            }
        }
        return tried.stream()
                .min(Comparator.comparingDouble(grid -> price(grid, costs)))
                .map(problem::withGrid)
                .orElse(problem);
    }

    /**
     * Its path bytes and the price of its stages. Counting is charged as if no tuple dangled in its
     * cell, since an even grid is the surer choice.
     */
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

    /** Of a relation without a key nothing has been read, so its rows are only a guess. */
    private static boolean isPossible(Hypergraph keys, Costs costs) {
        return keys.isAcyclic()
                && keys.edges().stream().noneMatch(List::isEmpty)
                && Rehearsal.bytes(keys, costs.tuples(), costs.workers())
                        <= PART_OF_THE_HEAP * Runtime.getRuntime().maxMemory();
    }

    /** Whether the best other plan pays for doubts, and more than a grid would without skew. */
    private static boolean mayPay(JoinProblem problem, Hypergraph keys, Costs costs) {
        double[] bytes = problem.estimates().stream().mapToDouble(Estimate::bytes).toArray();
        return new PipelineSearch(
                        problem.estimates(),
                        problem.output(),
                        PipelineSearch.Goal.LISTED,
                        problem.workers())
                .best()
                .map(
                        other ->
                                other.paysForDoubt()
                                        && other.price()
                                                > GridSearch.evenLoad(
                                                                Dimension.of(keys),
                                                                bytes,
                                                                costs.workers())
                                                        + costs.stage())
                .orElse(true);
    }
}
