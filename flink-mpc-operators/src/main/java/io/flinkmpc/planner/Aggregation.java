package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Fold;
import io.flinkmpc.algorithms.GroupGridJoin;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.LinearAggroYannakakis;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.primitives.PartialSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Plans a grouped query. A join that cannot grow is done first and summed afterwards. Any other is
 * summed before it is joined, as far as that goes (Hu and Yi, section 6). Where the groups then
 * still take attributes from several relations, a grid over those is a candidate.
 */
final class Aggregation {
    private final JoinProblem problem;
    private final Joins joins;
    private final Rationale rationale;
    private final Elimination elimination;
    private final Destination result;
    private final SumByKey groups;
    private boolean summed;

    /** The result gets each group once, unless it sums by itself. */
    Aggregation(JoinProblem problem, Joins joins, Rationale rationale, Destination result) {
        this.problem = problem;
        this.joins = joins;
        this.rationale = rationale;
        this.elimination = InnerJoins.eliminate(joins, problem.relations(), problem.output());
        this.result = result;
        this.groups =
                new SumByKey(
                        joins.plan(),
                        problem.output(),
                        joins.annotations(joins.annotationColumns()));
    }

    /** Adds the steps of a given algorithm. One that fits only the whole query gets all of it. */
    void force(Method method, List<Relation> inputs) {
        if (method.fits(elimination.residual())) {
            boolean hashes = method == Method.HASH;
            List<Relation> left =
                    LinearAggroYannakakis.reduce(
                                    joins,
                                    inputs,
                                    elimination,
                                    (edge, container, kept, contained, key) ->
                                            hashes
                                                    ? Fold.hashed(
                                                            joins, container, kept, contained, key)
                                                    : Fold.narrowing(
                                                            joins, container, kept, contained, key))
                            .stream()
                            .map(
                                    own ->
                                            hashes && !leavesGroups()
                                                    ? own
                                                    : joins.sumBy(own, own.attributes()))
                            .toList();
            method.join(joins, left, afterReduction());
        } else {
            method.join(joins, inputs, sum());
        }
        finish();
    }

    /** Adds the steps of {@code auto}. */
    void choose(List<Relation> inputs) {
        Optional<GroupGridCosts> grid = gridOverGroups().filter(GroupGridCosts::showGridCheaper);
        if (grid.isPresent()) {
            onGrid(inputs, grid.get().grid());
            return;
        }
        List<Estimate> estimates = problem.estimates();
        PipelineSearch.Goal goal =
                streamsItsGroups()
                        ? PipelineSearch.Goal.SUMMED_IF_FEW
                        : PipelineSearch.Goal.SUMMED_EARLY;
        Optional<JoinOrder> order =
                inputs.size() == 1
                        ? Optional.empty()
                        : new PipelineSearch(estimates, problem.output(), goal, problem.workers())
                                .best()
                                .map(PipelineSearch.Priced::order);
        if (order.isPresent()) {
            new Auto(joins, rationale)
                    .follow(order.get(), partlySummed(inputs), estimates, sum(), this::inCells);
        } else if (inputs.size() > 2
                && elimination.residual().isAcyclic()
                && !estimates.stream().allMatch(Estimate::sized)) {
            gate(partlySummed(inputs));
        } else {
            sumFirst(inputs);
        }
        finish();
    }

    /** Only a grid that copies little competes: the other way has linear load on any data. */
    private void gate(List<Relation> inputs) {
        Gate.LongWay longWay = LongWays.reading(Costs.READS_WITH_SWEEP, this::sumFirst);
        Gate.join(
                joins,
                inputs,
                problem.estimates(),
                new Gate.Candidates(
                        this::inCells,
                        this::listsLittle,
                        Optional.empty(),
                        Optional.empty(),
                        Optional.of(longWay),
                        true));
        rationale.leave("a grid");
    }

    /** A cell sums before it joins, but has to list what cannot be summed away. */
    private boolean listsLittle(Measurements measured, Grid grid) {
        if (elimination.remaining().size() == 1) {
            return true;
        }
        int finest =
                IntStream.range(0, problem.relations().size())
                        .boxed()
                        .max(Comparator.comparingInt(grid::parts))
                        .orElseThrow();
        return measured.mostResultsOfATuple(finest) <= (streamsItsGroups() ? 1 : Costs.FEW_RESULTS);
    }

    private void inCells(List<Relation> cell) {
        LinearAggroYannakakis.inCells(joins, cell, elimination, sum());
    }

    private void sumFirst(List<Relation> inputs) {
        List<Relation> folded = folded(inputs);
        if (SmallFolds.isPair(joins, problem, elimination)) {
            SmallFolds.join(joins, folded.get(0), folded.get(1), sum(), rationale);
            return;
        }
        List<Relation> left = new ArrayList<>();
        List<Estimate> estimates = new ArrayList<>();
        for (int edge : elimination.remaining()) {
            Relation relation = folded.get(left.size());
            Estimate own = problem.estimates().get(edge);
            List<String> kept = elimination.attributesOf(edge);
            left.add(skipsSum(edge, kept) ? relation : joins.sumBy(relation, kept));
            estimates.add(skipsSum(edge, kept) ? own.keeping(kept) : own.summedBy(kept));
        }
        boolean measures = gridOverGroups().filter(GroupGridCosts::leaveItOpen).isPresent();
        List<Relation> byKeys =
                measures ? GroupGridGate.add(joins, folded, left, estimates, result) : left;
        new Auto(joins, rationale).join(byKeys, estimates, afterReduction());
        if (measures) {
            rationale.leave(
                    "a grid over the output attributes, for all keys or for the heavy ones");
        }
    }

    private Optional<GroupGridCosts> gridOverGroups() {
        if (!GroupGridCosts.applyTo(elimination.residual(), problem.output())) {
            return Optional.empty();
        }
        List<Estimate> left =
                elimination.remaining().stream()
                        .map(
                                edge ->
                                        problem.estimates()
                                                .get(edge)
                                                .summedBy(elimination.attributesOf(edge)))
                        .toList();
        return Optional.of(new GroupGridCosts(left, problem.output(), problem.workers()));
    }

    private void onGrid(List<Relation> inputs, GroupGrid grid) {
        List<Relation> left =
                folded(inputs).stream()
                        .map(
                                relation ->
                                        PartialSums.of(
                                                joins.plan(), relation, problem.annotations()))
                        .toList();
        new GroupGridJoin(joins, left, result).on(grid);
        rationale.settle(Method.HYPERCUBE, grid.describe());
    }

    /** The relations that the elimination leaves, with equal tuples not yet summed. */
    private List<Relation> folded(List<Relation> inputs) {
        return LinearAggroYannakakis.reduce(joins, inputs, elimination, this::foldByEstimate);
    }

    private Relation foldByEstimate(
            int edge, Relation container, List<String> kept, Relation contained, List<String> key) {
        Estimate known = problem.estimates().get(edge);
        // A guard about doubles a fold's bytes, so it pays only against more than one share too
        // many.
        boolean even =
                known.most(key) <= 1
                        || known.excessIfHashed(key, problem.workers())
                                <= known.rows() / problem.workers();
        return even || SmallFolds.mayHash(joins, known.sized(), known.rows())
                ? Fold.hashed(joins, container, kept, contained, key)
                : Fold.narrowing(joins, container, kept, contained, key);
    }

    /** A last relation is summed by the result, if that sums. */
    private boolean skipsSum(int edge, List<String> kept) {
        return leavesOnlyOutput()
                ? result.groups() && elimination.remaining().size() == 1
                : problem.estimates().get(edge).isMostlyDistinct(kept);
    }

    private List<Relation> partlySummed(List<Relation> inputs) {
        List<Annotation> annotations = problem.annotations();
        return IntStream.range(0, inputs.size())
                .mapToObj(
                        edge ->
                                problem.estimates()
                                                .get(edge)
                                                .isMostlyDistinct(problem.relations().get(edge))
                                        ? inputs.get(edge)
                                        : PartialSums.of(
                                                joins.plan(), inputs.get(edge), annotations))
                .toList();
    }

    /** Groups that are a join of distinct tuples can be many, and need no exchange of their own. */
    private boolean streamsItsGroups() {
        return leavesOnlyOutput() && elimination.remaining().size() > 1 && !result.groups();
    }

    /** The elimination also keeps the attributes of conditions. */
    private boolean leavesOnlyOutput() {
        return problem.output().containsAll(elimination.residual().attributes());
    }

    /** Whether the join of the summed relations has one row for each group, and must have. */
    private boolean leavesGroups() {
        return leavesOnlyOutput() && !result.groups();
    }

    private Destination afterReduction() {
        return leavesGroups() ? result : sum();
    }

    private Destination sum() {
        summed = !result.groups();
        return summed ? Destination.of(groups) : result;
    }

    private void finish() {
        if (summed) {
            result.copy(joins.plan(), groups.finish(joins.plan()).table(), page -> page);
        }
    }
}
