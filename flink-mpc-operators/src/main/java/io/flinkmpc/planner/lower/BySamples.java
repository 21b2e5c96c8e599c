package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.WorstCaseTriangle;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.SampledKeys;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.CyclicPartCosts;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Prices a grid, binary joins and the paper's algorithms by {@link SampledKeys}. The one parameter
 * is the rank of a grid among those that every worker derives from the same statistics.
 */
final class BySamples extends AdaptiveSteps {
    private final List<Relation> relations;
    private final boolean mayRebalance;
    private final SampledKeys samples;

    /** Reads the statistics that worker 0 has published. */
    private final HyperCube cube;

    BySamples(Lowering lowering, PlanNode node) {
        super(lowering, node);
        relations = lowering.relations(adaptive.relations());
        mayRebalance = adaptive.has(Adaptive.RebalancedGrid.class);
        samples = SampledKeys.of(plan, relations, mayRebalance);
        cube =
                new HyperCube(
                        joins, samples.values().emptyCopy(plan, Table.Route.BROADCAST), Map.of());
    }

    @Override
    void addChoice(List<Branch> branches) {
        Table decision = plan.table(2, Table.Route.BROADCAST);
        chooseAtOneWorker(samples.tables(), decision, cube.statistics());
        plan.early(() -> route(relations, decision, cube.statistics(), branches));
    }

    @Override
    Prices prices(Worker worker) {
        if (Arrays.stream(samples.values().sizes(worker)).anyMatch(size -> size == 0)) {
            return Prices.OF_AN_EMPTY_JOIN;
        }
        SampledEstimates measured = new SampledEstimates(worker, samples, adaptive.estimates());
        List<Estimate> estimates = measured.estimates();
        CostModel costs = CostModel.of(estimates, worker.count());
        List<Grid> grids = cube.over(samples.values()).grids(worker);
        double results = measured.resultsAtLeast();
        // Only with a plan that always meets the guarantee can the others be held to it.
        double loadBound =
                adaptive.has(Adaptive.Fallback.class)
                        ? costs.loadBound(results)
                        : Double.POSITIVE_INFINITY;
        List<Option> options = new ArrayList<>();
        for (int number = 0; number < adaptive.alternatives().size(); number++) {
            Adaptive.Alternative alternative = adaptive.alternatives().get(number);
            if (alternative instanceof Adaptive.PlainGrid plain) {
                int rank = suitableGrid(plain, grids, measured);
                if (rank >= 0) {
                    options.add(
                            new Option(
                                    number,
                                    costs.ofGrid(grids.get(rank)),
                                    "",
                                    List.of(1.0 * rank)));
                }
            } else if (alternative instanceof Adaptive.RebalancedGrid) {
                options.add(new Option(number, costs.ofRebalancedGrid(grids.get(0))));
            } else if (alternative instanceof Adaptive.BinaryJoins binary) {
                Cost cost = costs.ofWaitingOrder(binary.order(), estimates, node.attributes());
                if (binary.order().resultsOfAHashedKey(estimates) <= Tuning.EVEN_FROM_RESULTS) {
                    options.add(new Option(number, cost));
                }
            } else if (alternative instanceof Adaptive.Fallback fallback) {
                options.add(new Option(number, costs.ofPaperJoin(fallback.reads(), results)));
            } else if (alternative instanceof Adaptive.Predicting) {
                double load = new WorstCaseTriangle(joins, samples.values()).predictedLoad(worker);
                options.add(new Option(number, costs.ofTriangleJoin(load)));
            } else if (alternative instanceof Adaptive.ByParts) {
                Optional<Cost> cost =
                        CyclicPartCosts.of(estimates, worker.count()).ifItBeatsAGrid(part -> false);
                if (cost.isPresent()) {
                    // It saves work inside the cells, which the others' bytes do not show.
                    options.clear();
                    options.add(new Option(number, cost.get()));
                }
            }
        }
        return new Prices(options, loadBound, measured.describe());
    }

    /** The rank of the cheapest grid that needs no rebalancing, or -1. */
    private int suitableGrid(
            Adaptive.PlainGrid plain, List<Grid> grids, SampledEstimates measured) {
        if (mayRebalance) {
            // One that copies a little more may avoid the dimension along which cells are crowded.
            return grids.stream()
                    .filter(measured::isEven)
                    .findFirst()
                    .map(grids::indexOf)
                    .orElse(-1);
        }
        double limit = plain.maxResultsOfATuple();
        return Double.isInfinite(limit) || measured.maxResultsOfATuple(grids.get(0)) <= limit
                ? 0
                : -1;
    }

    @Override
    void publish(Worker worker, Adaptive.Alternative chosen) {
        if (isGrid(chosen) || chosen instanceof Adaptive.Predicting) {
            samples.values().copyTo(worker, cube.values());
        }
    }

    @Override
    Branch branch(int number, Adaptive.Alternative alternative, Destination destination) {
        if (isGrid(alternative)) {
            PlanNode top = node.inputs().get(number);
            PlanNode join = top.operator() instanceof Aggregation ? top.input() : top;
            return onGrid((Join.OnGrid) join.operator(), destination);
        }
        Consumer<List<Relation>> steps =
                alternative instanceof Adaptive.Predicting
                        ? copies ->
                                new WorstCaseTriangle(joins, cube.values())
                                        .join(copies, destination)
                        : copies -> lower(number, copies, destination);
        return onCopies(
                relations,
                Relation::columns,
                copies -> schedule(alternative, () -> steps.accept(copies)));
    }

    /** Binary joins are short, and run early to be out of the way of a fallback's rounds. */
    private void schedule(Adaptive.Alternative alternative, Runnable steps) {
        Runnable named = () -> plan.phase(alternative.name(), steps);
        if (alternative instanceof Adaptive.BinaryJoins) {
            plan.weighing(
                    Tuning.BINARY_WEIGHT,
                    () -> {
                        if (adaptive.has(Adaptive.Fallback.class)
                                || adaptive.has(Adaptive.Predicting.class)) {
                            plan.early(named);
                        } else {
                            named.run();
                        }
                        return alternative;
                    });
        } else {
            named.run();
        }
    }

    /** The tuples go straight to their cells, without a stop in a copy. */
    private Branch onGrid(Join.OnGrid grid, Destination destination) {
        double weight = grid.rebalances() ? 1 : Tuning.GRID_WEIGHT;
        List<Relation> cells = plan.weighing(weight, () -> cube.cells(relations));
        Consumer<Destination> join = into -> JoinSteps.inCells(joins, grid, cells, into);
        return new Branch(
                index -> List.of(cells.get(index).table()),
                (worker, index, parameters) -> {
                    int rank = parameters.get(0).intValue();
                    cube.send(worker, rank, index, relations.get(index), cells.get(index));
                },
                grid.sumsFirst()
                        ? () -> joins.summing(destination, join)
                        : () -> join.accept(destination));
    }

    private static boolean isGrid(Adaptive.Alternative alternative) {
        return alternative instanceof Adaptive.PlainGrid
                || alternative instanceof Adaptive.RebalancedGrid;
    }
}
