package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;

/** An equality that our operators can decide: two values of types that they compare as SQL does. */
@Internal
public record Key(RexNode left, RexNode right) {

    /** The key of an equality, with the casts that Flink's own join would add. */
    public static Optional<Key> of(RexBuilder rex, RexNode condition) {
        if (!condition.isA(SqlKind.EQUALS)) {
            return Optional.empty();
        }
        RexNode left = ((RexCall) condition).getOperands().get(0);
        RexNode right = ((RexCall) condition).getOperands().get(1);
        RelDataType first = left.getType();
        RelDataType second = right.getType();
        if (SqlTypeUtil.isExactNumeric(first) && SqlTypeUtil.isExactNumeric(second)) {
            return Optional.of(new Key(KeyCalls.unwidened(left), KeyCalls.unwidened(right)));
        }
        if (SqlTypeUtil.isNumeric(first) && SqlTypeUtil.isNumeric(second)) {
            SqlTypeName common =
                    Objects.requireNonNull(
                                    rex.getTypeFactory().leastRestrictive(List.of(first, second)))
                            .getSqlTypeName();
            return Optional.of(
                    new Key(
                            Expressions.cast(rex, left, common),
                            Expressions.cast(rex, right, common)));
        }
        boolean alike =
                first.getSqlTypeName() == second.getSqlTypeName()
                        || (SqlTypeUtil.isCharacter(first) && SqlTypeUtil.isCharacter(second))
                        || (SqlTypeUtil.isBinary(first) && SqlTypeUtil.isBinary(second));
        return alike && isComparable(first) ? Optional.of(new Key(left, right)) : Optional.empty();
    }

    /** The two operands of a call, as they are. */
    public static Key sidesOf(RexCall call) {
        return new Key(call.getOperands().get(0), call.getOperands().get(1));
    }

    /** The condition that the sides are equal. */
    public RexNode equality(RexBuilder rex) {
        return rex.makeCall(SqlStdOperatorTable.EQUALS, left, right);
    }

    /** Changes both sides alike. */
    public Key map(UnaryOperator<RexNode> change) {
        return new Key(change.apply(left), change.apply(right));
    }

    /** The same key, from the other side. */
    public Key swapped() {
        return new Key(right, left);
    }

    /** Both sides in one type, if that rounds neither. The sides must be those of a key. */
    public Optional<Key> inOneType(RexBuilder rex) {
        RelDataType first = left.getType();
        RelDataType second = right.getType();
        if (!SqlTypeUtil.isExactNumeric(first) || SqlTypeUtil.equalSansNullability(first, second)) {
            return Optional.of(this);
        }
        if (ExactEquality.wouldRound(first, second)) {
            return Optional.empty();
        }
        int scale = Math.max(scale(first), scale(second));
        int digits = Math.max(ExactEquality.wholeDigits(first), ExactEquality.wholeDigits(second));
        RelDataTypeFactory types = rex.getTypeFactory();
        RelDataType common =
                SqlTypeUtil.isIntType(first) && SqlTypeUtil.isIntType(second)
                        ? types.createSqlType(SqlTypeName.BIGINT)
                        : types.createSqlType(SqlTypeName.DECIMAL, digits + scale, scale);
        return Optional.of(
                map(
                        side ->
                                SqlTypeUtil.equalSansNullability(types, side.getType(), common)
                                        ? side
                                        : Expressions.cast(
                                                rex, side, Expressions.nullable(rex, common))));
    }

    /** The digits after the point, of an exact number. */
    public static int scale(RelDataType type) {
        return SqlTypeUtil.isDecimal(type) ? type.getScale() : 0;
    }

    /** Whether our operators can group and order values of a type. */
    public static boolean isComparable(RelDataType type) {
        return SqlTypeUtil.isNumeric(type)
                || SqlTypeUtil.isString(type)
                || SqlTypeUtil.isBoolean(type)
                || SqlTypeUtil.isDatetime(type)
                || SqlTypeUtil.isInterval(type);
    }

    /** Whether two values that are equal as keys can stand in for each other in a result. */
    public static boolean areInterchangeable(RelDataType first, RelDataType second) {
        if (SqlTypeUtil.isDecimal(first) || SqlTypeUtil.isDecimal(second)) {
            return SqlTypeUtil.equalSansNullability(first, second);
        }
        // 0.0 and -0.0 are equal, and not the same.
        return !SqlTypeUtil.isApproximateNumeric(first);
    }
}
