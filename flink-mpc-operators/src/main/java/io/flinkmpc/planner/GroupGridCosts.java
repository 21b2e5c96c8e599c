package io.flinkmpc.planner;

import io.flinkmpc.algorithms.GroupGridJoin;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.algorithms.grid.GroupRouting;
import io.flinkmpc.algorithms.grid.GroupRouting.Share;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import java.util.List;

/**
 * Compares two ways to the groups of an acyclic join that is not free-connex, by the tuples that
 * all workers receive. A join on the keys sends partial sums: one for each result, or for each
 * group from each worker. A {@link GroupGrid} sends copies of the input instead.
 */
final class GroupGridCosts {
    /** Parting heavy and light keys moves each tuple twice more. It has to save twice that. */
    private static final int READS_OF_A_SPLIT = 4;

    /** Keys that give this many results a tuple or fewer are not worth looking at for skew. */
    private static final int SPARSE = 2;

    /** A key with this part of a worker's share, or more, is not left to one owner. */
    private static final double HOT_KEY = 0.25;

    private final List<Estimate> relations;
    private final Costs costs;
    private final GroupGrid grid;
    private final double copies;
    private final double evenResults;

    /** The most partial sums; infinite if the output's distinct values are unknown. */
    private final double mostSums;

    GroupGridCosts(List<Estimate> relations, List<String> output, int workers) {
        Hypergraph graph = Estimate.hypergraph(relations);
        this.relations = relations;
        this.costs = Costs.of(relations, workers);
        double[] bytes = relations.stream().mapToDouble(Estimate::bytes).toArray();
        this.grid =
                GroupGrid.cheapest(
                        GroupGrid.dimensions(graph, output), bytes, this::values, workers);
        this.copies = workers * grid.load(relations.stream().mapToDouble(Estimate::rows).toArray());
        this.evenResults = JoinSizes.withEvenKeys(relations);
        this.mostSums =
                Dimension.over(graph, output::contains).stream()
                        .mapToDouble(this::values)
                        .reduce(workers, (x, y) -> x * y);
    }

    /** Whether a join is acyclic, is not free-connex, and has something to lay a grid over. */
    static boolean applyTo(Hypergraph graph, List<String> output) {
        return graph.isAcyclic()
                && !Elimination.of(graph, output).leavesOnlyOutput()
                && !GroupGrid.dimensions(graph, output).isEmpty();
    }

    GroupGrid grid() {
        return grid;
    }

    /**
     * Whether the distinct values prove the grid cheaper. They then also rule out that an output
     * value of two relations has more tuples than its cells should get.
     */
    boolean showGridCheaper() {
        return Double.isFinite(mostSums) && Math.min(evenResults, mostSums) > copies;
    }

    /** Whether what is known leaves room for a grid, and so makes measuring worth its round. */
    boolean leaveItOpen() {
        double results = relations.stream().reduce(Estimate::join).orElseThrow().atMost();
        boolean looksSparse = JoinSizes.withTypicalKeys(relations) <= SPARSE * costs.tuples();
        boolean splits = GroupGridJoin.onlyKey(Estimate.hypergraph(relations)).isPresent();
        return mostSums > copies
                && results > Math.min(copies, READS_OF_A_SPLIT * costs.tuples())
                && !looksSparse
                && (splits || !(evenResults <= copies));
    }

    /**
     * The way for measured data.
     *
     * @param skew the results of the join, over those that even keys would give
     */
    GroupRouting routing(double skew) {
        Share share = Share.NONE;
        if (showGridCheaper() && skew * evenResults > copies) {
            share = Share.ALL;
        } else if (mostSums > copies
                && (skew - 1) * evenResults > READS_OF_A_SPLIT * costs.tuples()
                && GroupGridJoin.onlyKey(Estimate.hypergraph(relations)).isPresent()) {
            share = Share.HEAVY_KEYS;
        }
        return new GroupRouting(share, grid, HOT_KEY * costs.tuples() / costs.workers());
    }

    private double values(Dimension dimension) {
        return dimension.holders().stream()
                .mapToDouble(holder -> JoinSizes.distinct(relations.get(holder), dimension.key()))
                .filter(Double::isFinite)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }
}
