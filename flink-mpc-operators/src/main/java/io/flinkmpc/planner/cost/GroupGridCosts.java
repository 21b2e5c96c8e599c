package io.flinkmpc.planner.cost;

import io.flinkmpc.algorithms.GroupGridJoin;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import java.util.List;
import java.util.Optional;
import org.apache.flink.annotation.Internal;

/**
 * Prices the ways to the groups of an acyclic join that is not free-connex. A join on the keys
 * sends partial sums: one for each result, or for each group from each worker. A {@link GroupGrid}
 * sends copies of the input instead.
 */
@Internal
public final class GroupGridCosts {
    private final List<Estimate> relations;
    private final CostModel model;
    private final GroupGrid grid;
    private final double copies;

    /** The results of the join, if all values of a key had the same degree. */
    private final double evenResults;

    /** The most partial sums; infinite if the output's distinct values are unknown. */
    private final double maxSums;

    public GroupGridCosts(List<Estimate> relations, List<String> output, int workers) {
        Hypergraph graph = Estimate.hypergraph(relations);
        this.relations = relations;
        this.model = CostModel.of(relations, workers);
        double[] bytes = relations.stream().mapToDouble(Estimate::bytes).toArray();
        this.grid =
                GroupGrid.cheapest(
                        GroupGrid.dimensions(graph, output), bytes, this::values, workers);
        this.copies = workers * grid.load(relations.stream().mapToDouble(Estimate::rows).toArray());
        this.evenResults = JoinSizes.withEvenKeys(relations);
        this.maxSums =
                Dimension.over(graph, output::contains).stream()
                        .mapToDouble(this::values)
                        .reduce(workers, (x, y) -> x * y);
    }

    /** Whether a join is acyclic, is not free-connex, and has something to lay a grid over. */
    public static boolean applyTo(Hypergraph graph, List<String> output) {
        return graph.isAcyclic()
                && !Elimination.of(graph, output).leavesOnlyOutput()
                && !GroupGrid.dimensions(graph, output).isEmpty();
    }

    public GroupGrid grid() {
        return grid;
    }

    /** Takes the results of the join, over those that even keys would give. */
    public Cost ofJoinOnKeys(double skew) {
        return model.ofSending(skew * evenResults);
    }

    /**
     * Of the grid for all keys. Empty unless the distinct values prove it cheaper even without
     * skew: only then can no output value have more tuples than its cells should get.
     */
    public Optional<Cost> ofGrid() {
        return Double.isFinite(maxSums) && Math.min(evenResults, maxSums) > copies
                ? Optional.of(model.ofSending(copies))
                : Optional.empty();
    }

    /** Of the grid for heavy keys and a hash join for light ones; empty if that cannot pay. */
    public Optional<Cost> ofGridForHeavyKeys() {
        return maxSums > copies && hasOneKey()
                ? Optional.of(
                        model.ofSending(evenResults + Tuning.READS_OF_A_KEY_SPLIT * model.tuples()))
                : Optional.empty();
    }

    /** The tuples from which a key would overload its owner, and so counts as heavy. */
    public double hotKeyTuples() {
        return Tuning.HOT_KEY_FRACTION * model.tuples() / model.workers();
    }

    /** Whether the estimates leave room for a grid, and so make sketches worth their round. */
    public boolean areWorthMeasuring() {
        double results = relations.stream().reduce(Estimate::join).orElseThrow().maxRows();
        boolean looksSparse =
                JoinSizes.withTypicalKeys(relations) <= Tuning.SPARSE_RESULTS * model.tuples();
        return maxSums > copies
                && results > Math.min(copies, Tuning.READS_OF_A_KEY_SPLIT * model.tuples())
                && !looksSparse
                && (hasOneKey() || !(evenResults <= copies));
    }

    private boolean hasOneKey() {
        return GroupGridJoin.onlyKey(Estimate.hypergraph(relations)).isPresent();
    }

    private double values(Dimension dimension) {
        return dimension.holders().stream()
                .mapToDouble(holder -> JoinSizes.distinct(relations.get(holder), dimension.key()))
                .filter(Double::isFinite)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }
}
