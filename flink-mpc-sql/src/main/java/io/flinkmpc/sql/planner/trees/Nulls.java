package io.flinkmpc.sql.planner.trees;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUnknownAs;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Sarg;
import org.apache.flink.annotation.Internal;

/** What an expression gives when some of its columns are NULL. Where in doubt, the answer is no. */
@Internal
public final class Nulls {
    private static final Set<SqlKind> STRICT_KINDS =
            EnumSet.of(
                    SqlKind.EQUALS,
                    SqlKind.NOT_EQUALS,
                    SqlKind.LESS_THAN,
                    SqlKind.LESS_THAN_OR_EQUAL,
                    SqlKind.GREATER_THAN,
                    SqlKind.GREATER_THAN_OR_EQUAL,
                    SqlKind.NOT,
                    SqlKind.LIKE,
                    SqlKind.PLUS,
                    SqlKind.MINUS,
                    SqlKind.TIMES,
                    SqlKind.DIVIDE,
                    SqlKind.MOD,
                    SqlKind.MINUS_PREFIX,
                    SqlKind.PLUS_PREFIX,
                    SqlKind.CAST,
                    SqlKind.EXTRACT,
                    SqlKind.FLOOR,
                    SqlKind.CEIL,
                    SqlKind.TRIM);
    private static final Set<String> STRICT_FUNCTIONS =
            Set.of(
                    ("|| ABS CHARACTER_LENGTH CHAR_LENGTH EXP LN LOG10 LOG2 LOWER POWER REPLACE"
                                    + " ROUND SIGN SQRT SUBSTR SUBSTRING TRY_CAST UPPER")
                            .split(" ", -1));

    private Nulls() {}

    /** Whether a value is NULL whenever all of {@code columns} are. */
    public static boolean isNull(RexNode value, ImmutableBitSet columns) {
        if (value instanceof RexInputRef column) {
            return columns.get(column.getIndex());
        } else if (value instanceof RexFieldAccess access) {
            return isNull(access.getReferenceExpr(), columns);
        }
        if (!(value instanceof RexCall call)) {
            return RexUtil.isNull(value);
        }
        List<RexNode> operands = call.getOperands();
        return switch (call.getKind()) {
            case AND, OR -> operands.stream().allMatch(e -> isNull(e, columns));
            case CASE -> isNullCase(operands, columns);
            case SEARCH -> nullAs(call) == RexUnknownAs.UNKNOWN && isNull(operands.get(0), columns);
            default -> isStrict(call) && operands.stream().anyMatch(e -> isNull(e, columns));
        };
    }

    /** Whether a condition drops every row in which all of {@code columns} are NULL. */
    public static boolean rejects(RexNode condition, ImmutableBitSet columns) {
        List<RexNode> operands = condition instanceof RexCall call ? call.getOperands() : List.of();
        return switch (condition.getKind()) {
            case AND -> operands.stream().anyMatch(e -> rejects(e, columns));
            case OR -> operands.stream().allMatch(e -> rejects(e, columns));
            case IS_TRUE -> rejects(operands.get(0), columns);
            case IS_NOT_NULL, IS_FALSE -> isNull(operands.get(0), columns);
            case NOT -> isNull(tested(operands.get(0)).orElse(operands.get(0)), columns);
            case SEARCH ->
                    nullAs((RexCall) condition) != RexUnknownAs.TRUE
                            && isNull(operands.get(0), columns);
            default -> condition.isAlwaysFalse() || isNull(condition, columns);
        };
    }

    /** The {@code x} of {@code x IS NULL}, as its {@link #source}. */
    public static Optional<RexNode> tested(RexNode condition) {
        return condition.isA(SqlKind.IS_NULL)
                ? Optional.of(source(((RexCall) condition).getOperands().get(0)))
                : Optional.empty();
    }

    /** A value without the conversions around it that keep NULL and make none. */
    public static RexNode source(RexNode value) {
        RexNode plain = KeyCalls.unwidened(value);
        if (!(plain instanceof RexCall call)) {
            return plain;
        }
        boolean converts =
                KeyCalls.isKey(call)
                        || (call.isA(SqlKind.CAST)
                                && !SqlTypeUtil.isDecimal(call.getType())
                                && Expressions.cannotFail(call));
        return converts ? source(call.getOperands().get(0)) : plain;
    }

    /** The same value, typed so that each of its columns may be NULL. */
    public static RexNode nullExtended(RexBuilder rex, RexNode value) {
        if (value instanceof RexInputRef column) {
            return new RexInputRef(column.getIndex(), Expressions.nullable(rex, column.getType()));
        } else if (value instanceof RexFieldAccess access) {
            return rex.makeFieldAccess(
                    nullExtended(rex, access.getReferenceExpr()), access.getField().getIndex());
        }
        return value instanceof RexCall call && !RexUtil.isConstant(call)
                ? call.clone(
                        Expressions.nullable(rex, call.getType()),
                        call.getOperands().stream().map(e -> nullExtended(rex, e)).toList())
                : value;
    }

    private static boolean isNullCase(List<RexNode> parts, ImmutableBitSet columns) {
        for (int when = 0; when + 1 < parts.size(); when += 2) {
            if (!rejects(parts.get(when), columns) && !isNull(parts.get(when + 1), columns)) {
                return false;
            }
        }
        return isNull(parts.get(parts.size() - 1), columns);
    }

    private static boolean isStrict(RexCall call) {
        return STRICT_KINDS.contains(call.getKind())
                || KeyCalls.isKey(call)
                || (Expressions.isBuiltIn(call.getOperator())
                        && STRICT_FUNCTIONS.contains(
                                call.getOperator().getName().toUpperCase(Locale.ROOT)));
    }

    private static RexUnknownAs nullAs(RexCall search) {
        Sarg<?> ranges = ((RexLiteral) search.getOperands().get(1)).getValueAs(Sarg.class);
        return Objects.requireNonNull(ranges).nullAs;
    }
}
