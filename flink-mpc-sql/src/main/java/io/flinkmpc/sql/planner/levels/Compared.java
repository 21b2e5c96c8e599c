package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/** A condition that the engine decides by itself: two values, each of one leaf. */
@Internal
public record Compared(Key sides, Operator operator) {
    private static final Map<SqlKind, Operator> OPERATORS =
            Map.of(
                    SqlKind.LESS_THAN, Operator.LESS,
                    SqlKind.LESS_THAN_OR_EQUAL, Operator.AT_MOST,
                    SqlKind.GREATER_THAN, Operator.GREATER,
                    SqlKind.GREATER_THAN_OR_EQUAL, Operator.AT_LEAST,
                    SqlKind.EQUALS, Operator.EQUAL,
                    SqlKind.NOT_EQUALS, Operator.UNEQUAL);

    /** The comparison that a condition is, if its sides are safely computed below. */
    public static Optional<Compared> of(
            WideRow row, RexNode condition, ImmutableBitSet nullExtended) {
        boolean negated = condition.isA(SqlKind.NOT) || condition.isA(SqlKind.IS_NOT_TRUE);
        RexNode test = negated ? ((RexCall) condition).getOperands().get(0) : condition;
        if (!OPERATORS.containsKey(test.getKind()) || !Expressions.cannotFail(test)) {
            return Optional.empty();
        }
        RexBuilder rex = row.rex();
        return Key.of(rex, Key.sidesOf((RexCall) test).equality(rex))
                .filter(key -> row.links(key, nullExtended))
                .flatMap(key -> operator(condition, test, key).map(op -> new Compared(key, op)));
    }

    private static Optional<Operator> operator(RexNode condition, RexNode test, Key sides) {
        if (condition.isA(SqlKind.IS_NOT_TRUE)) {
            return test.isA(SqlKind.EQUALS) ? Optional.of(Operator.UNMATCHED) : Optional.empty();
        }
        if (!condition.isA(SqlKind.NOT)) {
            return Optional.ofNullable(OPERATORS.get(test.getKind()));
        }
        // NaN is not less than 1, and not at least 1 either.
        return SqlTypeUtil.isApproximateNumeric(sides.left().getType())
                ? Optional.empty()
                : Optional.ofNullable(OPERATORS.get(test.getKind().negateNullSafe()));
    }
}
