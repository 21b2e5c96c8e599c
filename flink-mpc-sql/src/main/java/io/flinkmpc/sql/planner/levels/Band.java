package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;

/**
 * A condition that bounds the sum or difference of two values by a constant.
 *
 * @param term the sum or difference
 * @param kind how it compares with the constant; one of the four order comparisons
 * @param absolute whether it is the term's absolute value that is bounded, from above
 */
record Band(RexCall term, SqlKind kind, RexLiteral bound, boolean absolute) {
    private static final Set<SqlKind> UPPER = Set.of(SqlKind.LESS_THAN, SqlKind.LESS_THAN_OR_EQUAL);

    static Optional<Band> of(RexNode condition) {
        if (!UPPER.contains(condition.getKind())
                && !UPPER.contains(condition.getKind().reverse())) {
            return Optional.empty();
        }
        Key sides = Key.sidesOf((RexCall) condition).map(KeyCalls::unwidened);
        return of(sides, condition.getKind())
                .or(() -> of(sides.swapped(), condition.getKind().reverse()));
    }

    private static Optional<Band> of(Key sides, SqlKind kind) {
        RexNode value = sides.left();
        boolean absolute =
                value instanceof RexCall call
                        && call.getOperator().getName().equalsIgnoreCase("ABS")
                        && Expressions.isBuiltIn(call.getOperator());
        RexNode term = absolute ? ((RexCall) value).getOperands().get(0) : value;
        return (term.isA(SqlKind.MINUS) || term.isA(SqlKind.PLUS))
                        && (!absolute || UPPER.contains(kind))
                        && ((RexCall) term)
                                .getOperands().stream()
                                        .allMatch(e -> SqlTypeUtil.isNumeric(e.getType()))
                        && Expressions.cannotFail(term)
                        && sides.right() instanceof RexLiteral bound
                        && SqlTypeUtil.isNumeric(bound.getType())
                        && !bound.isNull()
                ? Optional.of(new Band((RexCall) term, kind, bound, absolute))
                : Optional.empty();
    }

    BigDecimal constant() {
        return Objects.requireNonNull(bound.getValueAs(BigDecimal.class));
    }

    boolean isUpper() {
        return UPPER.contains(kind);
    }

    /** The greatest multiple of 10^-scale that the term may be, if it is bounded from above. */
    Optional<BigDecimal> most(int scale) {
        return isUpper() ? Optional.of(greatestBelow(constant(), scale)) : Optional.empty();
    }

    /** The least multiple of 10^-scale that the term may be, if it is bounded from below. */
    Optional<BigDecimal> least(int scale) {
        if (absolute) {
            return most(scale).map(BigDecimal::negate);
        }
        return isUpper()
                ? Optional.empty()
                : Optional.of(greatestBelow(constant().negate(), scale).negate());
    }

    private BigDecimal greatestBelow(BigDecimal limit, int scale) {
        return kind == SqlKind.LESS_THAN || kind == SqlKind.GREATER_THAN
                ? limit.setScale(scale, RoundingMode.CEILING).subtract(BigDecimal.valueOf(1, scale))
                : limit.setScale(scale, RoundingMode.FLOOR);
    }
}
