package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.ReplicatedJoin;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GridSearch;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Growth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * Chooses the plan of a join whose results are all needed. Where what is known makes a {@link
 * JoinOrder} safe, that is the whole plan, unless broadcasting everything is cheaper. A cyclic join
 * may go {@link PartsJoin by parts}. Otherwise a {@link Gate} chooses inside the job, among the
 * candidates that can pay.
 */
final class Auto {
    /** An estimate of OUT from distinct values is believed to this part. */
    private static final double BELIEVED_PART = 0.25;

    private final Joins joins;
    private final Rationale rationale;

    Auto(Joins joins, Rationale rationale) {
        this.joins = joins;
        this.rationale = rationale;
    }

    /** A way to join, with its path bytes and the price of its stages. */
    private record Option(double price, Runnable steps) {}

    void join(List<Relation> relations, List<Estimate> estimates, Destination destination) {

        if (relations.size() == 1) {
            joins.joinLocally("emit", relations, destination);
            rationale.settle(
                    Method.INSTANCE_OPTIMAL,
                    "the base case of section 3.2, as one relation is left to join");
            return;
        }
        Consumer<List<Relation>> inCells =
                cells -> joins.joinLocally("join cells", cells, destination);
        Costs costs = Costs.of(estimates, joins.plan().workers());
        List<Option> options = new ArrayList<>();
        Optional<PipelineSearch.Priced> best =
                new PipelineSearch(
                                estimates,
                                destination.attributes(),
                                PipelineSearch.Goal.LISTED,
                                costs.workers())
                        .best();
        if (best.isPresent()) {
            JoinOrder order = best.get().order();
            options.add(
                    new Option(
                            best.get().price(),
                            () -> follow(order, relations, estimates, destination, inCells)));
        }
        if (options.isEmpty()) {
            options.add(
                    new Option(
                            costs.ofMeasuring(),
                            () -> gate(relations, estimates, destination, inCells)));
        }
        if (mayReplicate(estimates, costs)) {
            options.add(new Option(costs.ofReplicating(), () -> replicate(relations, destination)));
        }
        Collections.min(options, Comparator.comparingDouble(Option::price)).steps.run();
    }

    private void replicate(List<Relation> relations, Destination destination) {
        ReplicatedJoin.join(joins, relations, destination);
        rationale.settle(
                Method.HYPERCUBE, "one round, broadcasting all relations and dividing the results");
    }

    /**
     * Results are counted along a join tree, and without regard to conditions. Where it beats
     * measuring, the workers or the tuples are so few that no promise on load is at stake.
     */
    private boolean mayReplicate(List<Estimate> estimates, Costs costs) {
        return costs.workers() > 1
                && costs.ofReplicating() < costs.ofMeasuring()
                && joins.conditions().isEmpty()
                && estimates.stream().allMatch(Estimate::sized)
                && costs.tuples() <= PipelineSearch.MOST_BROADCAST
                && Estimate.hypergraph(estimates).isAcyclic();
    }

    /** Adds an order that was chosen before the job; {@code inCells} joins that of one round. */
    void follow(
            JoinOrder order,
            List<Relation> relations,
            List<Estimate> estimates,
            Destination destination,
            Consumer<List<Relation>> inCells) {
        Pipeline pipeline =
                new Pipeline(joins, relations, estimates, destination, Growth.LIKE_THE_INPUT);
        if (order instanceof JoinOrder.Leaf leaf) {
            List<Relation> cell = new ArrayList<>(relations);
            Iterator<Relation> arrived = pipeline.operand(leaf).all().iterator();
            leaf.relations().forEach(relation -> cell.set(relation, arrived.next()));
            joins.plan()
                    .joining(
                            leaf.grows(estimates) ? Growth.ANY : Growth.NONE,
                            () -> inCells.accept(cell));
            rationale.settle(
                    Method.HYPERCUBE, "one round, dealing out " + order.describe(estimates));
        } else {
            pipeline.join(order);
            rationale.settle(
                    Pipeline.isOneKeyJoin(order) && needsEveryResult(relations, destination)
                            ? Method.INSTANCE_OPTIMAL
                            : Method.BINARY,
                    order.describe(estimates));
        }
    }

    /** Only then does the optimal join on one key make the plan optimal. */
    private boolean needsEveryResult(List<Relation> relations, Destination destination) {
        return joins.conditions().isEmpty()
                && (!joins.isGrouped()
                        || Elimination.of(Relation.hypergraph(relations), destination.attributes())
                                .leavesOnlyOutput());
    }

    private void gate(
            List<Relation> relations,
            List<Estimate> estimates,
            Destination destination,
            Consumer<List<Relation>> inCells) {
        PartsJoin parts = new PartsJoin(joins, relations, destination);
        if (parts.pays(estimates)) {
            parts.join(relations, estimates, rationale);
            return;
        }
        Costs costs = Costs.of(estimates, joins.plan().workers());
        boolean isAcyclic = Relation.hypergraph(relations).isAcyclic();
        JoinOrder order = new JoinOrders(estimates, costs.workers(), false).withoutBroadcasts();
        OptionalDouble grid = evenGridLoad(estimates, costs);
        Optional<Gate.Binary> binary =
                grid.isPresent()
                                && largestResult(order, estimates) / costs.workers()
                                        > grid.getAsDouble()
                        ? Optional.empty()
                        : Optional.of(new Gate.Binary(order, destination));
        Optional<Gate.LongWay> longWay =
                grid.isPresent()
                                && isSafeAndSmall(
                                        grid.getAsDouble(), order.estimate(estimates), costs)
                        ? Optional.empty()
                        : LongWays.of(joins, relations, destination, costs);
        Optional<Gate.LongWay> byParts = parts.ifMeasured(estimates);
        Gate.join(
                joins,
                relations,
                estimates,
                new Gate.Candidates(
                        inCells,
                        (measured, cells) -> true,
                        Optional.of(destination).filter(unused -> isAcyclic),
                        binary,
                        longWay.or(() -> byParts),
                        isAcyclic));
        rationale.leave(
                "a grid"
                        + (binary.isPresent() ? ", binary joins" : "")
                        + (longWay.isPresent() ? ", the algorithms of Hu and Yi" : "")
                        + (byParts.isPresent() ? ", a grid for each cyclic part" : ""));
    }

    /**
     * Whether the distinct values show a join so large that a grid keeps the promise, on an input
     * so small that a wrong guess would cost less than the idle rounds of a sweep.
     */
    private static boolean isSafeAndSmall(double gridLoad, Estimate join, Costs costs) {
        return costs.admits(gridLoad, BELIEVED_PART * join.rows())
                && gridLoad * costs.bytes() / costs.tuples()
                        <= Costs.READS_WITH_SWEEP * Costs.TASK_BYTES;
    }

    /** The load of a grid without skew, where the sizes and all keys' distinct values are known. */
    private static OptionalDouble evenGridLoad(List<Estimate> estimates, Costs costs) {
        List<Dimension> keys = Dimension.of(Estimate.hypergraph(estimates));
        boolean known =
                estimates.stream().allMatch(Estimate::sized)
                        && keys.stream().allMatch(key -> knowsValues(key, estimates));
        double[] sizes = estimates.stream().mapToDouble(Estimate::rows).toArray();
        return known
                ? OptionalDouble.of(GridSearch.evenLoad(keys, sizes, costs.workers()))
                : OptionalDouble.empty();
    }

    private static boolean knowsValues(Dimension key, List<Estimate> estimates) {
        return key.holders().stream()
                .allMatch(holder -> estimates.get(holder).combinations(key.key()) > 0);
    }

    /** The expected size of the largest intermediate result. */
    private static double largestResult(JoinOrder order, List<Estimate> estimates) {
        return order instanceof JoinOrder.Stage stage
                ? stage.parts().stream()
                        .mapToDouble(
                                part ->
                                        Math.max(
                                                part.estimate(estimates).rows(),
                                                largestResult(part, estimates)))
                        .max()
                        .orElseThrow()
                : 0;
    }
}
