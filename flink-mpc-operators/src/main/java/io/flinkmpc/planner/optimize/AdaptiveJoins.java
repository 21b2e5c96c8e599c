package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.Line3;
import io.flinkmpc.algorithms.WorstCaseTriangle;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GridSearch;
import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.rounds.Growth;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Plans a join that is chosen in the job. Each alternative adds its rounds to the job whether or
 * not it runs, so only those that can pay are planned.
 */
final class AdaptiveJoins {
    private final InnerJoin join;
    private final CostModel costs;
    private final Map<Adaptive.Alternative, Subplan> plans = new LinkedHashMap<>();

    private AdaptiveJoins(InnerJoin join) {
        this.join = join;
        this.costs = join.costs();
    }

    static Subplan plan(InnerJoin join) {
        return plan(join, GreedyOrder.ofSkewJoins(join.estimates(), join.workers()));
    }

    /** Takes the order of the binary joins that are one alternative. */
    static Subplan plan(InnerJoin join, JoinOrder order) {
        // Where no bound is at stake, a grid takes over if keys are hot, and skew joins would be
        // idle.
        return new AdaptiveJoins(join).bySamples(join.needsGuarantee() ? order : order.hashed());
    }

    private Subplan bySamples(JoinOrder order) {
        plans.put(
                new Adaptive.PlainGrid("hypercube", Double.POSITIVE_INFINITY),
                join.by(new Join.OnGrid(false, false)));
        // Cells that sum have little output to even out.
        if (join.graph().isAcyclic() && (join.needsGuarantee() || !join.target().sums())) {
            addRebalancedGrid();
        }

        OptionalDouble gridLoad = evenGridLoad();
        if (gridLoad.isEmpty()
                || largestIntermediate(order) / join.workers() <= gridLoad.getAsDouble()) {
            plans.put(
                    new Adaptive.BinaryJoins("binary joins", order),
                    new OrderedJoins(join, Growth.LIKE_THE_INPUT).plan(order, Method.BINARY));
        }
        if (join.needsGuarantee()
                && (gridLoad.isEmpty()
                        || !costs.gridNeedsNoFallback(
                                gridLoad.getAsDouble(), order.estimate(join.estimates()).rows()))) {
            addThePapersAlgorithm();
        }
        CyclicPartJoins.onGrids(join)
                .ifPresent(plan -> plans.put(new Adaptive.ByParts("cyclic parts"), plan));
        return join.adaptive(Adaptive.Statistics.SAMPLES, join.inputs(), plans);
    }

    private void addThePapersAlgorithm() {
        Hypergraph graph = join.graph();
        if (Method.INSTANCE_OPTIMAL.fits(graph)) {
            int reads =
                    HierarchicalPlacement.isFlat(graph)
                            ? Tuning.READS_WITHOUT_REDUCTION
                            : Tuning.READS_WITH_REDUCTION;
            if (costs.canPay(reads)) {
                plans.put(
                        new Adaptive.Fallback(Method.INSTANCE_OPTIMAL.label(), reads),
                        join.by(new Join.Named(Method.INSTANCE_OPTIMAL)));
            }
        } else if (graph.isAcyclic()) {
            if (graph.size() <= Tuning.MAX_RELATIONS_FOR_REDUCTION
                    && costs.canPay(Tuning.READS_WITH_REDUCTION)) {
                plans.put(
                        new Adaptive.Fallback("semi-join reduction", Tuning.READS_WITH_REDUCTION),
                        new AdaptiveJoins(join).byCounts());
            }
        } else if (WorstCaseTriangle.fits(graph) && costs.triangleJoinCanPay()) {
            addPredicting(Method.WORST_CASE_OPTIMAL);
        }
    }

    private Subplan byCounts() {
        addRebalancedGrid();
        // On line-3 both orders of Yannakakis are among the thresholds that section 4.2 tries.
        if (Line3.of(join.graph()).isEmpty()) {
            addPredicting(Method.YANNAKAKIS);
        }
        if (join.inputs().size() <= Tuning.MAX_RELATIONS_FOR_OUTPUT_OPTIMAL) {
            addPredicting(Method.OUTPUT_OPTIMAL);
        }
        return join.adaptive(Adaptive.Statistics.COUNTS, join.inputs(), plans);
    }

    private void addRebalancedGrid() {
        plans.put(
                new Adaptive.RebalancedGrid("rebalanced hypercube"),
                join.by(new Join.OnGrid(true, false)));
    }

    private void addPredicting(Method method) {
        plans.put(new Adaptive.Predicting(method), join.by(new Join.Named(method)));
    }

    /** The load of a grid without skew, where the sizes and all keys' distinct values are known. */
    private OptionalDouble evenGridLoad() {
        List<Dimension> keys = Dimension.of(Estimate.hypergraph(join.estimates()));
        double[] sizes = join.estimates().stream().mapToDouble(Estimate::rows).toArray();
        return join.isSized() && keys.stream().allMatch(this::knowsValues)
                ? OptionalDouble.of(GridSearch.evenLoad(keys, sizes, join.workers()))
                : OptionalDouble.empty();
    }

    private boolean knowsValues(Dimension key) {
        return JoinShape.pick(join.estimates(), key.holders()).stream()
                .allMatch(holder -> holder.combinations(key.key()) > 0);
    }

    /** The expected rows of the largest side of any of an order's joins. */
    private double largestIntermediate(JoinOrder order) {
        return order instanceof JoinOrder.OnKey last
                ? last.sides().stream()
                        .mapToDouble(
                                side ->
                                        Math.max(
                                                side.estimate(join.estimates()).rows(),
                                                largestIntermediate(side)))
                        .max()
                        .orElseThrow()
                : 0;
    }
}
