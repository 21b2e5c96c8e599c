package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * The HyperCube whose only dimension is the rows of one relation: that one is dealt out, and the
 * others are broadcast. It needs no statistics, so the sources send straight to the cells.
 *
 * <p>On two workers, a better grid could at most halve the load, and the two rounds that find it
 * receive as much as that saves. All rows of a heavy key in the dealt relation are spread evenly,
 * but the results of any single one of its tuples arise at one worker.
 */
final class OneRoundCube {
    static final int MOST_WORKERS = 2;

    /** Each worker indexes all broadcast tuples, and more than these would seldom fit its heap. */
    private static final double MOST_BROADCAST = 4_000_000;

    /** An end of the query is dealt if it has this much of the largest. */
    private static final double NEARLY_LARGEST = 0.5;

    private final JoinProblem problem;
    private final Joins joins;
    private final Hypergraph graph;

    OneRoundCube(JoinProblem problem, Joins joins, Hypergraph graph) {
        this.problem = problem;
        this.joins = joins;
        this.graph = graph;
    }

    /** The relation to deal out, if this plan is the one to take. */
    OptionalInt dealt() {
        if (problem.workers() > MOST_WORKERS || graph.size() == 1 || streamsItsGroups()) {
            return OptionalInt.empty();
        }
        List<Double> sizes = problem.expectedSizes();
        if (problem.workers() == 1 || sizes.isEmpty()) {
            return problem.workers() == 1 ? OptionalInt.of(0) : OptionalInt.empty();
        }
        double largest = Collections.max(sizes);
        // Between relations of hot keys, a single tuple could be in most of the results.
        Comparator<Integer> preference =
                Comparator.<Integer, Boolean>comparing(
                                edge -> sizes.get(edge) >= NEARLY_LARGEST * largest && isEnd(edge))
                        .thenComparing(sizes::get);
        int dealt = Collections.max(IntStream.range(0, graph.size()).boxed().toList(), preference);
        double others = sizes.stream().mapToDouble(Double::doubleValue).sum() - sizes.get(dealt);
        return others <= MOST_BROADCAST ? OptionalInt.of(dealt) : OptionalInt.empty();
    }

    /** Whether a relation meets all the others on a single key. */
    private boolean isEnd(int edge) {
        return graph.edge(edge).stream()
                        .map(graph::edgesWith)
                        .filter(holders -> holders.size() > 1)
                        .distinct()
                        .count()
                <= 1;
    }

    /** Groups that are a join of distinct tuples can be many, and need no exchange otherwise. */
    private boolean streamsItsGroups() {
        if (!problem.grouped()) {
            return false;
        }
        Elimination elimination = Elimination.of(graph, problem.output());
        return elimination.leavesOnlyOutput() && elimination.remaining().size() > 1;
    }

    /** Each worker joins its cell; of a grouped query, it first sums what it can by itself. */
    void join(List<Relation> cell, Destination destination) {
        List<Relation> relations =
                problem.grouped()
                        ? LinearAggroYannakakis.reduceLocally(
                                joins, cell, Elimination.of(graph, problem.output()))
                        : cell;
        joins.joinLocally("join cells", relations, destination);
        joins.plan().note(Facts.ALGORITHM, Method.HYPERCUBE.label());
        joins.plan()
                .note(
                        Facts.REASON,
                        problem.workers() == 1
                                ? "With 1 worker, there is nothing to balance."
                                : "With 2 workers, dealing one relation out and broadcasting the others costs less than measuring them.");
    }
}
