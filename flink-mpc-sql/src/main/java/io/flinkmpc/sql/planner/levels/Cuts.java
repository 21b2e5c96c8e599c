package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.keys.NullSafeKeys;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Nulls;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Finds the inputs of a join that cannot stay flattened. Such an input becomes a leaf, with a rule
 * of its own, and whatever it computes is then a value of one leaf.
 */
final class Cuts {
    private Cuts() {}

    /**
     * Whether an input must be cut because the join null-extends it, or only asks if it has a
     * match. Nothing of such an input can wait for the rule's result.
     */
    static boolean cannotNest(WideRow row, Piece input, boolean nullExtended, boolean probed) {
        if (!nullExtended && !probed) {
            return false;
        }
        Level level = input.level();
        ImmutableBitSet columns = row.columnsOf(level.allLeaves());
        return (nullExtended && !input.columns().stream().allMatch(e -> Nulls.isNull(e, columns)))
                || level.conditions().stream().anyMatch(e -> !runsInside(row, level, e));
    }

    /** Whether a condition can filter the rows of a level that is not the top one. */
    static boolean runsInside(WideRow row, Level level, RexNode condition) {
        ImmutableBitSet read = row.leavesOf(condition);
        if (level.holds(row, condition)
                && ((read.cardinality() == 1 && row.isSafeBelow(condition))
                        || row.keyOf(condition, level.nullExtended()).isPresent())) {
            return true;
        }
        return Expressions.cannotFail(condition)
                && Obstacles.isTestable(row, condition, level.nullExtended())
                && !Obstacles.isLoneEquality(row, level, condition);
    }

    /**
     * Whether an input must be cut because a part of these conditions can fail. A key is computed
     * on all rows of its leaf, and a test of an ON as soon as its leaves have met, so they would
     * see rows that the input's own joins remove. Other conditions wait for the rule's result.
     */
    static boolean couldFailEarly(
            WideRow row, Level input, List<RexNode> conditions, boolean canWait) {
        List<RexNode> early = new ArrayList<>();
        for (RexNode condition : conditions) {
            Optional<Key> key =
                    Key.of(row.rex(), condition).filter(sides -> Conjuncts.areApart(row, sides));
            if (key.isPresent()) {
                early.addAll(List.of(key.get().left(), key.get().right()));
            } else if (!canWait) {
                early.add(condition);
            }
        }
        return early.stream()
                .filter(value -> !Expressions.cannotFail(value))
                .map(value -> row.leavesOf(value).intersect(input.allLeaves()))
                .anyMatch(read -> !read.isEmpty() && mayRemoveRows(row, input, read));
    }

    private static boolean mayRemoveRows(WideRow row, Level level, ImmutableBitSet leaves) {
        return !ImmutableBitSet.of(level.leaves()).contains(leaves)
                || level.groups().stream().anyMatch(group -> group.role() != JoinRelType.LEFT)
                || level.conditions().stream()
                        .anyMatch(
                                e ->
                                        row.leavesOf(e).cardinality() > 1
                                                || !level.holds(row, e)
                                                || !row.isSafeBelow(e));
    }

    /** Whether a join has no key, but would have one, or an OR of them, if an input were a leaf. */
    static boolean hidesKey(WideRow row, Level input, Level other, List<RexNode> conditions) {
        ImmutableBitSet nullExtended = input.nullExtended().union(other.nullExtended());
        List<List<Key>> candidates = new ArrayList<>();
        for (RexNode condition : conditions) {
            List<Optional<Key>> keys =
                    NullSafeKeys.branchesOf(row.rex(), condition).stream()
                            .map(branch -> keyBetween(row, branch, input, other))
                            .toList();
            if (!keys.isEmpty() && keys.stream().allMatch(Optional::isPresent)) {
                candidates.add(keys.stream().map(Optional::orElseThrow).toList());
            }
        }
        if (candidates.isEmpty()
                || candidates.stream()
                        .anyMatch(
                                keys ->
                                        areOnOneLeaf(row, keys, Key::left, nullExtended)
                                                && areOnOneLeaf(
                                                        row, keys, Key::right, nullExtended))) {
            return false;
        }
        return !areOnOneLeaf(row, candidates.get(0), Key::right, nullExtended);
    }

    private static Optional<Key> keyBetween(WideRow row, RexNode branch, Level input, Level other) {
        return Conjuncts.of(row, branch).stream()
                .flatMap(conjunct -> Key.of(row.rex(), conjunct).stream())
                .filter(key -> Conjuncts.areApart(row, key))
                .map(key -> row.toward(key, input.allLeaves()))
                .filter(key -> input.allLeaves().contains(row.leavesOf(key.right())))
                .filter(key -> other.allLeaves().contains(row.leavesOf(key.left())))
                .findFirst();
    }

    private static boolean areOnOneLeaf(
            WideRow row,
            List<Key> keys,
            Function<Key, RexNode> side,
            ImmutableBitSet nullExtended) {
        return keys.stream().map(side).allMatch(value -> row.isBelow(value, nullExtended))
                && keys.stream().map(side).map(row::leafOf).distinct().count() == 1;
    }
}
