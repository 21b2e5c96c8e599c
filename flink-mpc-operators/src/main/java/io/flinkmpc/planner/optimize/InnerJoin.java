package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.LinearAggroYannakakis;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinSizes;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.rounds.Growth;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.annotation.Nullable;

/**
 * An inner join that is to be planned: what a {@link Chooser} gets.
 *
 * @param conditions each applies in the first local join that has its attributes
 */
record InnerJoin(List<Subplan> inputs, List<Condition> conditions, Target target) {
    int workers() {
        return inputs.get(0).workers();
    }

    boolean isGrouped() {
        return inputs.get(0).isGrouped();
    }

    @Nullable
    Method forced() {
        return inputs.get(0).settings().forced();
    }

    long negligibleLoad() {
        return inputs.get(0).settings().job().negligibleLoad();
    }

    List<String> output() {
        return target.attributes();
    }

    List<List<String>> attributes() {
        return Subplan.attributes(inputs);
    }

    Hypergraph graph() {
        return Hypergraph.of(attributes());
    }

    List<Estimate> estimates() {
        return Subplan.estimates(inputs);
    }

    boolean isSized() {
        return estimates().stream().allMatch(Estimate::sized);
    }

    CostModel costs() {
        return CostModel.of(estimates(), workers());
    }

    /**
     * Whether stages that bound the load can pay. They cannot if the input is known to be small and
     * nothing shows that the join grows, or so small that their own statistics would set the load.
     */
    boolean needsGuarantee() {
        if (!isSized() || negligibleLoad() == 0) {
            return true;
        }
        double share = costs().tuples() / workers();
        return share >= Tuning.TUPLES_FOR_STATISTICS * workers()
                && (share >= (double) negligibleLoad() || JoinSizes.showGrowth(estimates()));
    }

    /** What is left of a grouped join once all is summed away that can be. */
    Elimination elimination() {
        return LinearAggroYannakakis.elimination(attributes(), conditions, output());
    }

    InnerJoin over(List<Subplan> others) {
        return new InnerJoin(others, conditions, target);
    }

    InnerJoin into(Target other) {
        return new InnerJoin(inputs, conditions, other);
    }

    /** The plan that is just one operator. */
    Subplan by(Join operator) {
        return Subplan.of(
                operator, inputs, output(), conditions, Subplan.joined(inputs).keeping(output()));
    }

    /** Each worker joins what it has: some tuples of one input, and all of the others. */
    Subplan inPlace() {
        return by(new Join.Broadcast(Growth.ANY, false));
    }

    /** Plans it in a way that may give a group more than once, and aggregates if that is needed. */
    Subplan summing(Function<InnerJoin, Subplan> planner) {
        return target.summing(isGrouped(), sum -> planner.apply(into(sum)));
    }

    /**
     * The plan that chooses in the job among some plans of this join, in their map's order.
     *
     * @param measured the inputs, or what they were summed from
     */
    Subplan adaptive(
            Adaptive.Statistics statistics,
            List<Subplan> measured,
            Map<Adaptive.Alternative, Subplan> plans) {
        Adaptive operator =
                new Adaptive(
                        statistics,
                        Subplan.nodes(inputs),
                        Subplan.nodes(measured),
                        estimates(),
                        List.copyOf(plans.keySet()));
        List<Subplan> alternatives = List.copyOf(plans.values());
        return Subplan.of(
                        operator,
                        alternatives,
                        output(),
                        conditions,
                        alternatives.get(0).estimate())
                .costing(costs().ofAdaptive());
    }
}
