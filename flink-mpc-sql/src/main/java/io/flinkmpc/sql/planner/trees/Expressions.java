package io.flinkmpc.sql.planner.trees;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.functions.BuiltInFunctionDefinition;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;

/** Questions about scalar expressions, and small changes to them. */
@Internal
public final class Expressions {
    private static final Set<SqlKind> SAFE_KINDS =
            Set.of(
                    SqlKind.AND,
                    SqlKind.OR,
                    SqlKind.NOT,
                    SqlKind.CASE,
                    SqlKind.IS_NULL,
                    SqlKind.IS_NOT_NULL,
                    SqlKind.IS_TRUE,
                    SqlKind.IS_NOT_TRUE,
                    SqlKind.IS_FALSE,
                    SqlKind.IS_NOT_FALSE,
                    SqlKind.SEARCH,
                    SqlKind.PLUS,
                    SqlKind.MINUS,
                    SqlKind.TIMES,
                    SqlKind.MINUS_PREFIX,
                    SqlKind.PLUS_PREFIX,
                    SqlKind.EXTRACT,
                    SqlKind.FLOOR,
                    SqlKind.CEIL,
                    SqlKind.TRIM);
    private static final Set<String> SAFE_FUNCTIONS =
            Set.of(
                    ("|| ABS CHARACTER_LENGTH CHAR_LENGTH COALESCE CONCAT EXP GREATEST IF IFNULL"
                                    + " LEAST LEFT LN LOG10 LOG2 LOWER POWER REPLACE RIGHT SIGN"
                                    + " SQRT SUBSTR SUBSTRING TRY_CAST UPPER")
                            .split(" ", -1));

    private Expressions() {}

    public static boolean any(RexNode expression, Predicate<RexCall> test) {
        if (expression instanceof RexFieldAccess access) {
            return any(access.getReferenceExpr(), test);
        }
        return expression instanceof RexCall call
                && (test.test(call) || call.getOperands().stream().anyMatch(e -> any(e, test)));
    }

    public static ImmutableBitSet columnsOf(List<RexNode> expressions) {
        return RelOptUtil.InputFinder.bits(expressions, null);
    }

    /** Replaces each column. */
    public static RexNode substitute(
            RexNode expression, Function<RexInputRef, RexNode> replacement) {
        return expression.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitInputRef(RexInputRef column) {
                        return replacement.apply(column);
                    }
                });
    }

    public static RexNode cast(RexBuilder rex, RexNode value, RelDataType type) {
        return value.getType().equals(type) ? value : rex.makeAbstractCast(type, value);
    }

    /** Casts to a plain type, and keeps the value nullable if it is. */
    public static RexNode cast(RexBuilder rex, RexNode value, SqlTypeName name) {
        RelDataTypeFactory types = rex.getTypeFactory();
        RelDataType type =
                name == SqlTypeName.VARCHAR
                        ? types.createSqlType(name, Integer.MAX_VALUE)
                        : types.createSqlType(name);
        return cast(
                rex, value, types.createTypeWithNullability(type, value.getType().isNullable()));
    }

    public static RelDataType nullable(RexBuilder rex, RelDataType type) {
        return rex.getTypeFactory().createTypeWithNullability(type, true);
    }

    /** In place of a value that nothing reads: a constant of its type, if there is a plain one. */
    public static RexNode unread(RexBuilder rex, RexNode value) {
        RelDataType type = value.getType();
        boolean plain =
                SqlTypeUtil.isNumeric(type)
                        || SqlTypeUtil.isString(type)
                        || SqlTypeUtil.isBoolean(type)
                        || SqlTypeUtil.isDatetime(type);
        if (!plain || FlinkTypeFactory.isTimeIndicatorType(type)) {
            return value;
        }
        if (type.isNullable()) {
            return rex.makeNullLiteral(type);
        }
        // Calcite's zero for that type is no valid date.
        return type.getSqlTypeName() == SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE
                ? value
                : cast(rex, rex.makeZeroLiteral(type), type);
    }

    /** {@code CASE WHEN condition THEN value END}. */
    public static RexNode when(RexBuilder rex, RexNode condition, RexNode value) {
        RelDataType type = nullable(rex, value.getType());
        return rex.makeCall(
                type,
                SqlStdOperatorTable.CASE,
                List.of(condition, value, rex.makeNullLiteral(type)));
    }

    /** {@code CASE WHEN condition THEN value ELSE otherwise END}, with the type of the value. */
    public static RexNode choose(
            RexBuilder rex, RexNode condition, RexNode value, RexNode otherwise) {
        RelDataType type = nullable(rex, value.getType());
        return rex.makeCall(type, SqlStdOperatorTable.CASE, List.of(condition, value, otherwise));
    }

    /** Whether the expression makes the windows of {@code GROUP BY TUMBLE(...)} or the like. */
    public static boolean isWindow(RexNode expression) {
        return any(expression, call -> call.getOperator().isGroup());
    }

    /** Whether it is safe to evaluate for rows that the query would never have evaluated it for. */
    public static boolean cannotFail(RexNode expression) {
        return !any(expression, call -> !isSafe(call));
    }

    /** Whether its code needs neither the optimiser's rewrites nor an operator's context. */
    public static boolean isSelfContained(RexNode expression) {
        return cannotFail(expression)
                && !any(expression, call -> call.getOperator() instanceof BridgingSqlFunction);
    }

    private static boolean isSafe(RexCall call) {
        List<RexNode> operands = call.getOperands();
        if (call.isA(SqlKind.COMPARISON)) {
            // A text that is compared with a date is parsed first.
            return operands.stream()
                            .map(e -> SqlTypeUtil.isCharacter(e.getType()))
                            .distinct()
                            .count()
                    == 1;
        }
        return switch (call.getKind()) {
            case DIVIDE, MOD ->
                    SqlTypeUtil.isApproximateNumeric(call.getType()) || isNotZero(operands.get(1));
            case CAST -> isSafeCast(operands.get(0).getType(), call.getType());
            case LIKE -> operands.size() == 2 && operands.get(1) instanceof RexLiteral;
            default ->
                    SAFE_KINDS.contains(call.getKind())
                            || isSafeFunction(call.getOperator())
                            || KeyCalls.isKey(call);
        };
    }

    private static boolean isSafeFunction(SqlOperator operator) {
        return isBuiltIn(operator)
                && SAFE_FUNCTIONS.contains(operator.getName().toUpperCase(Locale.ROOT));
    }

    /** Whether an operator is Flink's own, and no function of the user's with the same name. */
    public static boolean isBuiltIn(SqlOperator operator) {
        return operator instanceof BridgingSqlFunction function
                ? function.getDefinition() instanceof BuiltInFunctionDefinition
                : !(operator instanceof SqlFunction named
                        && named.getFunctionType().isUserDefined());
    }

    private static boolean isNotZero(RexNode divisor) {
        if (divisor.isA(SqlKind.CASE)) {
            // NULLIF(x, 0) arrives as CASE WHEN x = 0 THEN NULL ELSE x END.
            List<RexNode> parts = ((RexCall) divisor).getOperands();
            return parts.size() == 3
                    && RexUtil.isNull(parts.get(1))
                    && parts.get(0) instanceof RexCall test
                    && test.isA(SqlKind.EQUALS)
                    && test.getOperands().get(0).equals(RexUtil.removeCast(parts.get(2)))
                    && SqlTypeUtil.isIntType(test.getOperands().get(0).getType())
                    && hasSign(test.getOperands().get(1), sign -> sign == 0);
        }
        return hasSign(divisor, sign -> sign != 0);
    }

    private static boolean hasSign(RexNode expression, Predicate<Integer> test) {
        return expression instanceof RexLiteral literal
                && literal.getValue() instanceof BigDecimal number
                && test.test(number.signum());
    }

    private static boolean isSafeCast(RelDataType from, RelDataType to) {
        if (SqlTypeUtil.isApproximateNumeric(from) && SqlTypeUtil.isDecimal(to)) {
            return false;
        }
        return SqlTypeUtil.isCharacter(to)
                || from.getFamily().equals(to.getFamily())
                || (SqlTypeUtil.isDatetime(from) && SqlTypeUtil.isDatetime(to));
    }
}
