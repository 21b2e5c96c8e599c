package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.AcyclicJoin;
import io.flinkmpc.algorithms.Candidate;
import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.Yannakakis;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * Prices a grid and the paper's algorithms by the exact sizes that a {@link SemiJoinReduction}
 * gives every worker.
 */
final class ByCounts extends AdaptiveSteps {
    private final SemiJoinReduction reduction;
    private final HyperCube cube;

    /** The paper's algorithms, which follow the grid among the alternatives. */
    private final List<Candidate> candidates = new ArrayList<>();

    /** The statistics of the grid, passed on to its late round only if it was chosen. */
    private final ValueStatistics passedOn;

    ByCounts(Lowering lowering, PlanNode node) {
        super(lowering, node);
        reduction = SemiJoinReduction.of(plan, lowering.relations(adaptive.relations()));
        cube = HyperCube.measuring(joins, reduction.relations());
        passedOn = cube.values().emptyCopy(plan, Table.Route.LOCAL);
        for (Adaptive.Alternative alternative : adaptive.alternatives()) {
            if (alternative instanceof Adaptive.Predicting paper) {
                candidates.add(
                        paper.method() == Method.YANNAKAKIS
                                ? Yannakakis.measuring(joins, reduction)
                                : AcyclicJoin.of(joins, reduction));
            }
        }
    }

    @Override
    void addChoice(List<Branch> branches) {
        List<Table> statistics = new ArrayList<>(cube.statistics());
        statistics.add(reduction.totals());
        candidates.forEach(candidate -> statistics.addAll(candidate.statistics()));
        chooseAtEveryWorker(reduction.relations(), statistics, passedOn.tables(), branches);
    }

    @Override
    Prices prices(Worker worker) {
        double in = reduction.size(worker, relation -> true);
        double out = reduction.out(worker);
        CostModel costs = CostModel.of(adaptive.estimates(), worker.count()).withTuples(in);
        int relations = reduction.relations().size();
        List<Option> options = new ArrayList<>();
        options.add(new Option(0, costs.ofReducedGrid(cube.grid(worker))));
        for (Candidate candidate : candidates) {
            Cost cost = costs.ofReducedJoins(relations, candidate.predictedLoad(worker));
            options.add(new Option(options.size(), cost));
        }
        double lowestLoad =
                options.stream().mapToDouble(own -> own.cost().peakLoad()).min().orElseThrow();
        String findings =
                String.format(
                        Locale.ROOT, "%,.0f tuples do not dangle, and give %,.0f results", in, out);
        // If none meets the guarantee, the lowest load is taken.
        return new Prices(options, Math.max(lowestLoad, costs.loadBound(out)), findings);
    }

    @Override
    void publish(Worker worker, Adaptive.Alternative chosen) {
        if (chosen instanceof Adaptive.RebalancedGrid) {
            cube.values().copyTo(worker, passedOn);
        }
    }

    @Override
    Branch branch(int number, Adaptive.Alternative alternative, Destination destination) {
        boolean isGrid = alternative instanceof Adaptive.RebalancedGrid;
        Consumer<List<Relation>> steps =
                isGrid
                        ? copies ->
                                Rebalancing.join(
                                        joins, cube.over(passedOn).place(copies), destination)
                        : copies -> candidates.get(number - 1).join(copies, destination);
        // A grid has no use for the counts that the reduction has added to each tuple.
        return onCopies(
                reduction.relations(),
                isGrid ? Relation::payload : Relation::columns,
                copies -> plan.phase(alternative.name(), () -> steps.accept(copies)));
    }
}
