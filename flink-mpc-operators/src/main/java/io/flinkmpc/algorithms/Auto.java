package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * Chooses the algorithm. What the query and p rule out is left out of the plan; the other
 * candidates are all planned, and a {@link Choice} in the job gives the data to one of them.
 */
final class Auto {
    /**
     * The HyperCube never has a worker receive more than IN. Algorithms of 16 rounds or more have
     * it receive IN/p in each, so with fewer workers than this they cannot come out ahead.
     */
    private static final int WORKERS_FOR_MANY_ROUNDS = 16;

    /** One of two workers emits twice the mean at worst, and exact counts would cost as much. */
    private static final int WORKERS_FOR_BALANCE = 3;

    /** The most relations for which the output-optimal algorithm is a candidate. */
    private static final int MOST_FOR_RECURSION = 8;

    /** The most relations for which a counting sweep is worth its rounds. */
    private static final int MOST_FOR_SWEEP = 16;

    private final Joins joins;
    private final List<Relation> relations;
    private final Destination destination;

    Auto(Joins joins, List<Relation> relations, Destination destination) {
        this.joins = joins;
        this.relations = relations;
        this.destination = destination;
    }

    void join() {
        Hypergraph graph = Relation.hypergraph(relations);
        int workers = joins.plan().workers();
        String few =
                "With "
                        + workers
                        + (workers == 1 ? " worker" : " workers")
                        + ", no other algorithm saves as much load as its further rounds would add.";
        if (relations.size() == 1) {
            only(
                    Method.INSTANCE_OPTIMAL,
                    "One relation is left to join, which is the base case of section 3.2.");
        } else if (workers < WORKERS_FOR_BALANCE) {
            only(Method.HYPERCUBE, few);
        } else if (Method.INSTANCE_OPTIMAL.fits(graph)
                && (workers >= WORKERS_FOR_MANY_ROUNDS
                        || HierarchicalPlacement.isFlat(relations))) {
            only(
                    Method.INSTANCE_OPTIMAL,
                    "The join is r-hierarchical, so this algorithm is optimal on every instance.");
        } else if (workers < WORKERS_FOR_MANY_ROUNDS) {
            evenCube(few);
        } else if (graph.isAcyclic() && graph.size() <= MOST_FOR_SWEEP) {
            acyclic(graph);
        } else if (graph.isAcyclic()) {
            evenCube(
                    "The query has more than "
                            + MOST_FOR_SWEEP
                            + " relations, the most for which algorithms of many rounds are planned.");
        } else if (WorstCaseTriangle.fits(graph)) {
            ValueStatistics values = ValueStatistics.of(joins.plan(), relations);
            Map<Method, Candidate> rivals =
                    Map.of(Method.WORST_CASE_OPTIMAL, new WorstCaseTriangle(joins, values));
            new Choice(joins, relations, new HyperCube(joins, values, Map.of()), rivals, "")
                    .join(destination);
        } else {
            evenCube(
                    "The query is cyclic and no triangle, so the paper has no algorithm with a better bound.");
        }
    }

    private void acyclic(Hypergraph graph) {
        CountingSweep sweep = CountingSweep.of(joins.plan(), relations);
        HyperCube cube =
                new HyperCube(joins, ValueStatistics.of(joins.plan(), sweep.relations()), Map.of());
        Map<Method, Candidate> rivals = new EnumMap<>(Method.class);
        String note = "";
        if (graph.size() <= MOST_FOR_RECURSION) {
            rivals.put(Method.OUTPUT_OPTIMAL, AcyclicJoin.of(joins, sweep));
        } else {
            note = " Past " + MOST_FOR_RECURSION + " relations, output-optimal is not planned.";
        }
        // On line-3 both orders of Yannakakis are among the thresholds that section 4.2 tries.
        if (Line3.of(graph).isEmpty()) {
            rivals.put(Method.YANNAKAKIS, new Yannakakis(joins, sweep));
        }
        new Choice(joins, sweep.relations(), cube, rivals, note).join(destination);
    }

    private void evenCube(String reason) {
        new HyperCube(joins, ValueStatistics.of(joins.plan(), relations), Map.of())
                .joinEvenly(relations, destination);
        note(Method.HYPERCUBE, reason);
    }

    private void only(Method method, String reason) {
        method.join(joins, relations, destination);
        note(method, reason);
    }

    private void note(Method method, String reason) {
        joins.plan().note(Facts.ALGORITHM, method.label());
        joins.plan().note(Facts.REASON, reason);
    }
}
