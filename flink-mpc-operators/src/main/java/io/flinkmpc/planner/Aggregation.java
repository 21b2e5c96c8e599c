package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Fold;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.LinearAggroYannakakis;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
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
 * summed before it is joined, as far as that goes (Hu and Yi, section 6).
 */
final class Aggregation {
    /** Summing a relation does not pay where it is expected to keep this much of it. */
    private static final double MOSTLY_DISTINCT = 0.5;

    /** A key with this fraction of a worker's share or less hashes evenly enough. */
    private static final double HARMLESS_KEY = 1.0 / 16;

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
            List<Relation> left =
                    LinearAggroYannakakis.reduce(
                            inputs, elimination, steps(method == Method.HASH, false));
            method.join(joins, left, afterReduction());
        } else {
            method.join(joins, inputs, sum());
        }
        finish();
    }

    /** Adds the steps of {@code auto}. */
    void choose(List<Relation> inputs) {
        List<Estimate> estimates = problem.estimates();
        PipelineSearch.Goal goal =
                streamsItsGroups()
                        ? PipelineSearch.Goal.SUMMED_IF_FEW
                        : PipelineSearch.Goal.SUMMED_EARLY;
        Optional<JoinOrder> order =
                inputs.size() == 1
                        ? Optional.empty()
                        : new PipelineSearch(estimates, problem.output(), goal, problem.workers())
                                .best();
        if (order.isPresent()) {
            new Auto(joins, rationale)
                    .follow(order.get(), partlySummed(inputs), estimates, sum(), this::inCells);
        } else if (inputs.size() > 2 && !estimates.stream().allMatch(Estimate::sized)) {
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
        return Hypergraph.of(problem.relations()).isAcyclic()
                && measured.mostResultsOfATuple(finest)
                        <= (streamsItsGroups() ? 1 : Costs.FEW_RESULTS);
    }

    private void inCells(List<Relation> cell) {
        LinearAggroYannakakis.inCells(joins, cell, elimination, sum());
    }

    private void sumFirst(List<Relation> inputs) {
        List<Relation> left = LinearAggroYannakakis.reduce(inputs, elimination, steps(false, true));
        List<Estimate> estimates = new ArrayList<>();
        for (int edge : elimination.remaining()) {
            Estimate own = problem.estimates().get(edge);
            List<String> kept = elimination.attributesOf(edge);
            estimates.add(skipsSum(edge, kept) ? own.keeping(kept) : own.summedBy(kept));
        }
        new Auto(joins, rationale).join(left, estimates, afterReduction());
    }

    private LinearAggroYannakakis.Steps steps(boolean alwaysHashes, boolean usesEstimates) {
        return new LinearAggroYannakakis.Steps() {
            @Override
            public Relation fold(
                    int edge,
                    Relation container,
                    List<String> kept,
                    Relation contained,
                    List<String> key) {
                Estimate known = problem.estimates().get(edge);
                boolean even =
                        known.most(key)
                                <= Math.max(1, HARMLESS_KEY * known.rows() / problem.workers());
                return alwaysHashes || (usesEstimates && even)
                        ? Fold.hashed(joins, container, kept, contained, key)
                        : Fold.narrowing(joins, container, kept, contained, key);
            }

            @Override
            public Relation sum(int edge, Relation relation, List<String> kept) {
                boolean needless =
                        alwaysHashes ? !leavesGroups() : usesEstimates && skipsSum(edge, kept);
                return needless
                        ? relation.project(
                                joins.plan(), Relation.concat(kept, relation.annotations()))
                        : joins.sumBy(relation, kept);
            }
        };
    }

    private boolean skipsSum(int edge, List<String> kept) {
        return !leavesOnlyOutput() && isMostlyDistinct(problem.estimates().get(edge), kept);
    }

    private static boolean isMostlyDistinct(Estimate known, List<String> attributes) {
        return known.isNearlyUnique(attributes)
                || known.combinations(attributes) >= MOSTLY_DISTINCT * known.rows() / known.kept();
    }

    private List<Relation> partlySummed(List<Relation> inputs) {
        List<Annotation> annotations = problem.annotations();
        return IntStream.range(0, inputs.size())
                .mapToObj(
                        edge ->
                                isMostlyDistinct(
                                                problem.estimates().get(edge),
                                                problem.relations().get(edge))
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
