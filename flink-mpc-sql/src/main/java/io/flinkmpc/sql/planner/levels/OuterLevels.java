package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;

/** Nests one input of an outer, semi or anti join in the other, as a group. */
final class OuterLevels {
    private OuterLevels() {}

    /** The level of the join, whose last group is the nested input. */
    static Level nest(WideRow row, JoinRelType type, Level left, Level right, List<RexNode> on) {
        if (type == JoinRelType.RIGHT) {
            return nest(row, JoinRelType.LEFT, right, left, on);
        }
        Level level = left;
        if (type == JoinRelType.FULL) {
            level = Level.of(JoinRelType.INNER);
            level.groups().add(left);
        }
        Level group = right.as(type);
        level.groups().add(group);
        for (RexNode conjunct : on) {
            boolean filters =
                    type != JoinRelType.FULL
                            && group.allLeaves().contains(row.leavesOf(conjunct))
                            && Cuts.runsInside(row, group, conjunct);
            (filters ? group.conditions() : group.on()).add(conjunct);
        }
        for (RexNode conjunct : List.copyOf(group.on())) {
            if (row.leavesOf(conjunct).cardinality() == 1 && Expressions.cannotFail(conjunct)) {
                mergeIntoKey(row, level, group, conjunct);
            }
        }
        return level;
    }

    /** A row that fails a condition of its own is kept but matches nothing, as if it had no key. */
    private static void mergeIntoKey(WideRow row, Level level, Level group, RexNode condition) {
        int leaf = row.leafOf(condition);
        for (int index = 0; index < group.on().size(); index++) {
            Optional<Key> key =
                    level.keyTo(row, group, group.on().get(index))
                            .filter(found -> row.leavesOf(found.equality(row.rex())).get(leaf));
            if (key.isPresent()) {
                Key filtered =
                        key.get()
                                .map(
                                        side ->
                                                row.leafOf(side) == leaf
                                                        ? Expressions.when(
                                                                row.rex(), condition, side)
                                                        : side);
                group.on().set(index, filtered.equality(row.rex()));
                group.on().remove(condition);
                return;
            }
        }
    }
}
