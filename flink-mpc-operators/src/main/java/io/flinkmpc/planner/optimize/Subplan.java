package io.flinkmpc.planner.optimize;

import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.NotNull;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.planner.plan.PhysicalOperator;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/**
 * A plan for some of a query, with the estimate of its result. In a grouped query, equal tuples may
 * or may not be summed yet.
 */
record Subplan(PlanNode node, Estimate estimate, Settings settings) {

    static Subplan scan(Basic.Scan scan, List<String> attributes, Settings settings) {
        double rows = rowsOf(scan.estimate());
        PlanNode node = new PlanNode(scan, List.of(), attributes, List.of(), rows, 0);
        return new Subplan(node, scan.estimate(), settings);
    }

    /** An operator over some inputs, priced by its rounds. */
    static Subplan of(
            PhysicalOperator operator,
            List<Subplan> inputs,
            List<String> attributes,
            List<Condition> conditions,
            Estimate result) {
        Settings settings = inputs.get(0).settings;
        CostModel model = CostModel.of(estimates(inputs), settings.workers());
        boolean sized = estimates(inputs).stream().allMatch(Estimate::sized);
        double cost = sized ? model.ofRounds(operator.traits().rounds()).bytes() : Double.NaN;
        PlanNode node =
                new PlanNode(operator, nodes(inputs), attributes, conditions, rowsOf(result), cost);
        return new Subplan(node, result, settings);
    }

    /** The stored result of a join, of which only some attributes are kept. */
    static Subplan materialized(
            boolean grouped,
            Estimate expected,
            Collection<String> needed,
            Function<Target, Subplan> planner) {
        Estimate narrow = expected.keeping(needed);
        Subplan join = planner.apply(new Target(narrow.attributes(), grouped, null));
        return join.expecting(grouped ? narrow.partlySummed(join.workers()) : narrow)
                .then(new Basic.Materialize());
    }

    static List<PlanNode> nodes(List<Subplan> all) {
        return all.stream().map(Subplan::node).toList();
    }

    static List<Estimate> estimates(List<Subplan> all) {
        return all.stream().map(Subplan::estimate).toList();
    }

    static List<List<String>> attributes(List<Subplan> all) {
        return all.stream().map(Subplan::attributes).toList();
    }

    /** The estimate of the join of several, along their keys where they have any. */
    static Estimate joined(List<Subplan> all) {
        List<Estimate> rest = new ArrayList<>(estimates(all));
        Estimate joined = rest.remove(0);
        while (!rest.isEmpty()) {
            Estimate before = joined;
            Estimate next =
                    rest.stream()
                            .filter(one -> !before.sharedWith(one).isEmpty())
                            .findFirst()
                            .orElse(rest.get(0));
            rest.remove(next);
            joined = joined.join(next);
        }
        return joined;
    }

    private static double rowsOf(Estimate estimate) {
        return estimate.sized() ? estimate.rows() : Double.NaN;
    }

    List<String> attributes() {
        return node.attributes();
    }

    List<String> sharedWith(Subplan other) {
        return attributes().stream().filter(other.attributes()::contains).toList();
    }

    int workers() {
        return settings.workers();
    }

    /** Whether its equal tuples can be summed, or must all be enumerated. */
    boolean isGrouped() {
        return settings.grouped() || node.isSet();
    }

    /** The same node, with another estimate for the choices that follow. */
    Subplan expecting(Estimate other) {
        return new Subplan(node, other, settings);
    }

    /** A new node's price, in place of that of its rounds. An unknown price stays so. */
    Subplan costing(Cost cost) {
        return Double.isNaN(node.cost()) ? this : new Subplan(node.at(cost), estimate, settings);
    }

    /**
     * An operator over this and some further inputs, that keeps its attributes and its estimate.
     */
    Subplan then(PhysicalOperator operator, Subplan... others) {
        List<Subplan> inputs = Relation.concat(List.of(this), List.of(others));
        return of(operator, inputs, attributes(), List.of(), estimate);
    }

    /**
     * Exactly these attributes, in this order. Only a projection can give a relation to a target.
     */
    Subplan projected(List<String> kept, boolean asSet) {
        Basic project = new Basic.Project(kept, asSet);
        return of(project, List.of(this), kept, List.of(), estimate.keeping(kept));
    }

    /** Those of its attributes that are needed; as a set, it also loses its annotations. */
    Subplan keeping(Collection<String> needed, boolean asSet) {
        List<String> kept = attributes().stream().filter(needed::contains).toList();
        boolean becomesSet = asSet && !node.isSet();
        return kept.equals(attributes()) && !becomesSet ? this : projected(kept, becomesSet);
    }

    /** One tuple for each value of a key. */
    Subplan aggregatedBy(List<String> key) {
        return aggregated(new Aggregation.ByKey(key), key);
    }

    /** Only each worker's partial sums move. */
    Subplan aggregated(Aggregation operator, List<String> key) {
        Subplan moved = expecting(estimate.keeping(key).partlySummed(workers()));
        return of(operator, List.of(moved), key, List.of(), estimate.summedBy(key));
    }

    /** In a grouped query, the same with equal tuples summed where they arise, if that pays. */
    Subplan partlySummed() {
        return isGrouped() && !estimate.isMostlyDistinct(attributes())
                ? expecting(estimate.partlySummed(workers())).then(new Aggregation.Partial())
                : this;
    }

    /** The tuples that pass those of some conditions that it can decide. */
    Subplan filtered(List<Condition> conditions) {
        List<Condition> own =
                conditions.stream().filter(one -> one.isWithin(attributes())).toList();
        return own.isEmpty()
                ? this
                : of(new Basic.Filter(), List.of(this), attributes(), own, estimate);
    }

    Subplan withoutNulls(List<String> key) {
        return filtered(List.of(new NotNull(key)));
    }

    Subplan broadcast() {
        return then(new Basic.Broadcast());
    }

    /** Whether it is small enough to be the build side of a broadcast join. */
    boolean mayBroadcastTo(Estimate probe) {
        return CostModel.mayBroadcast(estimate, probe, workers());
    }

    /**
     * Whether it is so much smaller than another relation that stages to shuffle both would not
     * pay.
     */
    boolean isSmallBeside(Estimate probe) {
        return isHinted()
                || settings.costs(probe).broadcastPays(estimate, settings.job().negligibleLoad());
    }

    /** Whether the user wants it broadcast, and it is not known to be too large for that. */
    boolean isHinted() {
        return settings.scans().isHinted(node)
                && !(estimate.sized() && estimate.rows() > Tuning.MAX_BROADCAST_ROWS);
    }
}
