package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Growth;
import java.util.List;

/**
 * Folds of small relations in a query with conditions, for which no load is promised. A fold cannot
 * grow, so a hot key costs at worst one worker's sort of the whole input. Below some size that is
 * less than the rounds that would guard against it, and a plain hash join is taken.
 */
final class SmallFolds {
    /** Sorting so many tuples takes about as long as two stages. */
    private static final double MOST_ROWS = 250_000;

    private SmallFolds() {}

    static boolean mayHash(Joins joins, boolean sized, double rows) {
        return !joins.conditions().isEmpty() && sized && rows <= MOST_ROWS;
    }

    /**
     * Whether two small relations remain, with a key and comparisons, and one absorbs the other.
     */
    static boolean isPair(Joins joins, JoinProblem problem, Elimination elimination) {
        List<List<String>> left = elimination.residual().edges();
        List<Estimate> known =
                elimination.remaining().stream().map(problem.estimates()::get).toList();
        return left.size() == 2
                && !elimination.residual().shared(0, 1).isEmpty()
                && OrderCondition.among(joins.conditions()).size() == joins.conditions().size()
                && GroupJoinPair.all(left, joins.conditions(), problem.output())
                        .findAny()
                        .isPresent()
                && mayHash(
                        joins,
                        known.stream().allMatch(Estimate::sized),
                        known.stream().mapToDouble(Estimate::rows).sum());
    }

    /** Adds the one round for such a pair. */
    static void join(
            Joins joins, Relation first, Relation second, Destination sum, Rationale rationale) {
        List<String> key = first.sharedWith(second);
        List<Relation> hashed =
                List.of(first.hashed(joins.plan(), key), second.hashed(joins.plan(), key));
        joins.plan()
                .joining(
                        Growth.NONE,
                        () -> joins.joinLocally("sort and fold on " + key, hashed, sum));
        rationale.settle(Method.BINARY, "a sorted fold of two small relations, hashed on " + key);
    }
}
