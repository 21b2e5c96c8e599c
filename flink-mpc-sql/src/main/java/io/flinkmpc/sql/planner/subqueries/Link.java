package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.keys.NullSafeKeys;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;

/**
 * An equality between a value of a subquery's rows and a value of the outer row. Grouping the rows
 * by the inner value keeps apart what different outer rows see.
 *
 * @param nullSafe whether NULL equals NULL
 */
record Link(RexNode inner, RexNode outer, boolean nullSafe) {

    Link {
        nullSafe = nullSafe && inner.getType().isNullable() && outer.getType().isNullable();
    }

    static Optional<Link> of(OuterRow row, RexNode condition) {
        boolean plain = condition.isA(SqlKind.EQUALS);
        Optional<Key> sides =
                plain
                        ? Optional.of(Key.sidesOf((RexCall) condition))
                        : NullSafeKeys.sidesOf(row.rex(), condition);
        return sides.filter(unused -> RexUtil.isDeterministic(condition))
                .flatMap(key -> comparable(row.rex(), key))
                .map(key -> row.isReadBy(key.left()) ? key.swapped() : key)
                .filter(key -> !row.isReadBy(key.left()) && readsRows(key.left()))
                .filter(key -> !readsRows(key.right()))
                .map(key -> new Link(key.left(), key.right(), !plain));
    }

    /** Arrays and rows are no keys of ours, but Flink groups by them. */
    private static Optional<Key> comparable(RexBuilder rex, Key sides) {
        boolean alike =
                SqlTypeUtil.equalSansNullability(
                        rex.getTypeFactory(), sides.left().getType(), sides.right().getType());
        return Key.of(rex, sides.equality(rex)).or(() -> Optional.of(sides).filter(key -> alike));
    }

    static boolean readsRows(RexNode expression) {
        return !RelOptUtil.InputFinder.bits(expression).isEmpty();
    }

    Link withInner(RexNode other) {
        return new Link(other, outer, nullSafe);
    }

    RexNode condition(RexBuilder rex) {
        return rex.makeCall(
                nullSafe ? SqlStdOperatorTable.IS_NOT_DISTINCT_FROM : SqlStdOperatorTable.EQUALS,
                outer,
                inner);
    }
}
