package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.GroupGridJoin;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.algorithms.grid.GroupRouting;
import io.flinkmpc.algorithms.grid.SketchedKeys;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.GroupGridCosts;
import io.flinkmpc.planner.cost.JoinSizes;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Prices a join on the keys, the first alternative, and a grid over the output attributes by {@link
 * SketchedKeys}. The parameters are those of a {@link GroupRouting}.
 */
final class BySketches extends AdaptiveSteps {
    private final List<Relation> relations;
    private final List<Dimension> dimensions;
    private final SketchedKeys sketches;
    private final Table decision;

    BySketches(Lowering lowering, PlanNode node) {
        super(lowering, node);
        relations = lowering.relations(adaptive.relations());
        dimensions = GroupGrid.dimensions(Relation.hypergraph(relations), node.attributes());
        sketches = SketchedKeys.of(plan, lowering.relations(adaptive.measured()));
        decision = plan.table(2 + dimensions.size(), Table.Route.BROADCAST);
    }

    @Override
    void addChoice(List<Branch> branches) {
        chooseAtOneWorker(sketches.tables(), decision, List.of());
        route(relations, decision, List.of(), branches);
    }

    @Override
    Prices prices(Worker worker) {
        SketchedKeys.Counts counts = sketches.read(worker);
        List<Estimate> measured = new ArrayList<>();
        for (Estimate known : adaptive.estimates()) {
            int relation = measured.size();
            if (counts.tuples(relation) == 0) {
                return Prices.OF_AN_EMPTY_JOIN;
            }
            measured.add(
                    known.measured(
                            counts.tuples(relation),
                            (name, own) ->
                                    new Estimate.Values(
                                            counts.distinct(relation, name), own.bytes())));
        }
        double skew =
                Dimension.of(Relation.hypergraph(relations)).stream()
                        .mapToDouble(key -> skew(key, counts, measured))
                        .reduce(1, RealSum::product);
        GroupGridCosts costs = new GroupGridCosts(measured, node.attributes(), worker.count());
        List<Double> all = new GroupRouting(costs.grid(), 0).numbers();
        List<Double> heavy = new GroupRouting(costs.grid(), costs.hotKeyTuples()).numbers();
        List<Option> options = new ArrayList<>(List.of(new Option(0, costs.ofJoinOnKeys(skew))));
        costs.ofGrid().ifPresent(cost -> options.add(new Option(1, cost, "", all)));
        costs.ofGridForHeavyKeys()
                .ifPresent(cost -> options.add(new Option(1, cost, " for the heavy keys", heavy)));
        return new Prices(
                options, Double.POSITIVE_INFINITY, "by sketches, " + Estimate.describe(measured));
    }

    @Override
    Branch branch(int number, Adaptive.Alternative alternative, Destination destination) {
        if (alternative instanceof Adaptive.OnKeys) {
            return onCopies(
                    relations, Relation::columns, copies -> lower(number, copies, destination));
        }
        GroupGridJoin join = new GroupGridJoin(joins, relations, destination);
        Function<Worker, GroupRouting> routing =
                worker -> GroupRouting.of(dimensions, parameters(worker, decision));
        return new Branch(
                join::entrances,
                (worker, relation, parameters) ->
                        join.send(worker, relation, routing.apply(worker)),
                () -> join.afterRouting(decision, routing));
    }

    /** The most pairs that two holders of a key have, over what even degrees would give. */
    private static double skew(Dimension key, SketchedKeys.Counts counts, List<Estimate> measured) {
        double most = 0;
        for (int first : key.holders()) {
            for (int second : key.holders().subList(0, key.holders().indexOf(first))) {
                double even =
                        JoinSizes.withEvenKeys(List.of(measured.get(first), measured.get(second)));
                most = Math.max(most, counts.pairs(first, second, key, even) / even);
            }
        }
        return most;
    }
}
