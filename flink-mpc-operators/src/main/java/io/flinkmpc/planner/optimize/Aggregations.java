package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.LinearAggroYannakakis;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.GroupGridCosts;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.rounds.Growth;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;

/**
 * Plans a grouped join. One that cannot grow is done first and summed afterwards. Any other is
 * aggregated eagerly, before it is joined, as far as that goes (Hu and Yi, section 6). Where the
 * groups then still take attributes from several relations, a grid over those is a candidate.
 */
final class Aggregations {
    private final InnerJoin join;
    private final Elimination elimination;

    Aggregations(InnerJoin join) {
        this.join = join;
        this.elimination = join.elimination();
    }

    static Optional<Subplan> choose(InnerJoin join) {
        return join.isGrouped() ? Optional.of(new Aggregations(join).plan()) : Optional.empty();
    }

    /** The plan of a given algorithm. One that fits only the whole query gets all of it. */
    Subplan force(Method method) {
        if (!method.fits(elimination.residual())) {
            return join.summing(sum -> ForcedJoins.plan(sum, method));
        }
        boolean hashes = method == Method.HASH;
        List<Subplan> left =
                groupJoined(join.inputs(), (container, key) -> !hashes).stream()
                        .map(
                                own ->
                                        hashes && !leavesGroups()
                                                ? own
                                                : own.aggregatedBy(own.attributes()))
                        .toList();
        return joinOfSums(left, rest -> ForcedJoins.plan(rest, method));
    }

    private Subplan plan() {
        Optional<GroupGridCosts> grid =
                gridOverGroups().filter(costs -> costs.ofGrid().isPresent());
        if (grid.isPresent()) {
            List<Subplan> left =
                    groupJoined(join.inputs(), this::needsSkewHandling).stream()
                            .map(own -> own.then(new Aggregation.Partial()))
                            .toList();
            return join.over(left)
                    .by(new Join.OnGroupGrid(grid.get().grid()))
                    .costing(grid.get().ofGrid().orElseThrow());
        }
        int relations = join.inputs().size();
        Optional<OrderSearch.Priced> order =
                relations == 1
                        ? Optional.empty()
                        : OrderSearch.best(
                                join,
                                streamsItsGroups()
                                        ? OrderSearch.Goal.SUMMED_IF_FEW
                                        : OrderSearch.Goal.SUMMED_EARLY);
        if (order.isPresent()) {
            return partlySummed().summing(sum -> OrderedJoins.chosen(sum, order.get(), true));
        }
        return relations > 2 && elimination.residual().isAcyclic() && !join.isSized()
                ? gridOrEager(partlySummed())
                : eager(join.inputs());
    }

    /**
     * Only a grid that copies little competes, as eager aggregation has linear load on any data. A
     * cell sums before it joins too, but has to enumerate what cannot be summed away.
     */
    private Subplan gridOrEager(InnerJoin summed) {
        double maxResults = streamsItsGroups() ? 1 : Tuning.FEW_RESULTS;
        Map<Adaptive.Alternative, Subplan> plans = new LinkedHashMap<>();
        plans.put(
                new Adaptive.PlainGrid(
                        "hypercube",
                        elimination.remaining().size() == 1
                                ? Double.POSITIVE_INFINITY
                                : maxResults),
                summed.summing(sum -> sum.by(new Join.OnGrid(false, true))));
        plans.put(
                new Adaptive.Fallback("eager aggregation", Tuning.READS_WITH_REDUCTION),
                eager(summed.inputs()));
        return summed.adaptive(Adaptive.Statistics.SAMPLES, summed.inputs(), plans);
    }

    private Subplan eager(List<Subplan> inputs) {
        List<Subplan> unsummed = groupJoined(inputs, this::needsSkewHandling);
        if (isSmallComparedPair(unsummed)) {
            Join hashed = new Join.Hash(unsummed.get(0).sharedWith(unsummed.get(1)), Growth.NONE);
            return join.over(unsummed).summing(sum -> sum.by(hashed));
        }
        List<Subplan> left =
                unsummed.stream()
                        .map(own -> skipsSum(own) ? own : own.aggregatedBy(own.attributes()))
                        .toList();
        Subplan onKeys = joinOfSums(left, Chooser.BY_ESTIMATES::orLater);
        if (gridOverGroups().filter(GroupGridCosts::areWorthMeasuring).isEmpty()) {
            return onKeys;
        }
        Map<Adaptive.Alternative, Subplan> plans = new LinkedHashMap<>();
        plans.put(new Adaptive.OnKeys("join on the keys"), onKeys);
        plans.put(
                new Adaptive.OnGroups("group grid"),
                join.over(left).by(new Join.OnGroupGrid(null)));
        return join.over(left).adaptive(Adaptive.Statistics.SKETCHES, unsummed, plans);
    }

    /** Plans the join of summed relations, and sums its results unless those are the groups. */
    private Subplan joinOfSums(List<Subplan> left, Function<InnerJoin, Subplan> planner) {
        return leavesGroups() ? planner.apply(join.over(left)) : join.over(left).summing(planner);
    }

    private Optional<GroupGridCosts> gridOverGroups() {
        if (!GroupGridCosts.applyTo(elimination.residual(), join.output())) {
            return Optional.empty();
        }
        List<Estimate> left =
                elimination.remaining().stream()
                        .map(
                                edge ->
                                        join.estimates()
                                                .get(edge)
                                                .summedBy(elimination.attributesOf(edge)))
                        .toList();
        return Optional.of(new GroupGridCosts(left, join.output(), join.workers()));
    }

    /** The relations that the elimination leaves, with equal tuples not yet summed. */
    private List<Subplan> groupJoined(
            List<Subplan> inputs, BiPredicate<Estimate, List<String>> handlesSkew) {
        LinearAggroYannakakis.GroupJoining<Subplan> groupJoin =
                (container, kept, contained, key) -> {
                    Estimate known = container.estimate();
                    Aggregation eager = new Aggregation.Eager(key, handlesSkew.test(known, key));
                    return Subplan.of(
                            eager,
                            List.of(container, contained),
                            kept,
                            List.of(),
                            known.keeping(kept));
                };
        return LinearAggroYannakakis.reduce(
                inputs,
                join.attributes(),
                elimination,
                groupJoin,
                (own, kept) -> own.keeping(kept, false));
    }

    /** A query with conditions has no guarantee on load, so there small inputs can go without. */
    private boolean needsSkewHandling(Estimate container, List<String> key) {
        return CostModel.skewHandlingPays(container, key, join.workers())
                && (container.knowsRepeats(key) || container.rows() > join.negligibleLoad())
                && (join.conditions().isEmpty()
                        || !CostModel.isTooSmallForSkewHandling(List.of(container)));
    }

    /**
     * Whether two small relations remain, with a key and comparisons, and one sums into the other.
     */
    private boolean isSmallComparedPair(List<Subplan> left) {
        List<Condition> conditions = join.conditions();
        return left.size() == 2
                && !left.get(0).sharedWith(left.get(1)).isEmpty()
                && !conditions.isEmpty()
                && OrderCondition.among(conditions).size() == conditions.size()
                && GroupJoinPair.all(Subplan.attributes(left), conditions, join.output())
                        .findAny()
                        .isPresent()
                && CostModel.isTooSmallForSkewHandling(Subplan.estimates(left));
    }

    /** A last relation is summed by the target, if that sums. */
    private boolean skipsSum(Subplan relation) {
        return leavesOnlyOutput()
                ? join.target().sums() && elimination.remaining().size() == 1
                : relation.estimate().isMostlyDistinct(relation.attributes());
    }

    /** Keeps the estimates, which the choice of the plan has rested on. */
    private InnerJoin partlySummed() {
        return join.over(
                join.inputs().stream()
                        .map(input -> input.partlySummed().expecting(input.estimate()))
                        .toList());
    }

    /** Groups that are a join of distinct tuples can be many, and need no exchange of their own. */
    private boolean streamsItsGroups() {
        return leavesGroups() && elimination.remaining().size() > 1;
    }

    /** The elimination also keeps the attributes of conditions. */
    private boolean leavesOnlyOutput() {
        return join.output().containsAll(elimination.residual().attributes());
    }

    /** Whether the join of the summed relations has one row for each group, and must have. */
    private boolean leavesGroups() {
        return leavesOnlyOutput() && !join.target().sums();
    }
}
