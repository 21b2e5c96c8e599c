package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Nulls;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.DateString;
import org.apache.calcite.util.TimeString;
import org.apache.calcite.util.TimestampString;
import org.apache.flink.annotation.Internal;

/**
 * Turns an equality in which NULL is a value into two plain ones: both sides are NULL or neither
 * is, and they are equal once a filler stands for NULL.
 */
@Internal
public final class NullSafeKeys {
    private NullSafeKeys() {}

    /** The two sides of {@code IS NOT DISTINCT FROM}, in any of its spellings. */
    public static Optional<Key> sidesOf(RexBuilder rex, RexNode condition) {
        if (!(condition instanceof RexCall written)) {
            return Optional.empty();
        }
        if (written.isA(SqlKind.NOT)
                && written.getOperands().get(0) instanceof RexCall negated
                && negated.isA(SqlKind.IS_DISTINCT_FROM)) {
            return Optional.of(Key.sidesOf(negated));
        }
        if (written.isA(SqlKind.OR)) {
            List<RexNode> branches = RelOptUtil.disjunctions(written);
            return branches.size() != 2
                    ? Optional.empty()
                    : equalOrBothNull(branches.get(0), branches.get(1))
                            .or(() -> equalOrBothNull(branches.get(1), branches.get(0)));
        }
        RexCall call = RelOptUtil.collapseExpandedIsNotDistinctFromExpr(written, rex);
        return call.isA(SqlKind.IS_NOT_DISTINCT_FROM)
                ? Optional.of(Key.sidesOf(call))
                : Optional.empty();
    }

    /** The branches of an OR, with the two that spell such an equality as one. */
    public static List<RexNode> branchesOf(RexBuilder rex, RexNode condition) {
        List<RexNode> branches = RelOptUtil.disjunctions(condition);
        for (RexNode equal : List.copyOf(branches)) {
            for (RexNode bothNull : List.copyOf(branches)) {
                if (equalOrBothNull(equal, bothNull).isPresent() && branches.contains(equal)) {
                    branches.set(
                            branches.indexOf(equal),
                            rex.makeCall(SqlStdOperatorTable.OR, equal, bothNull));
                    branches.remove(bothNull);
                }
            }
        }
        return branches;
    }

    /** Plain equalities that hold if the sides are equal or both NULL. Empty if there are none. */
    public static Optional<List<RexNode>> equalities(RexBuilder rex, Key sides) {
        RexNode plain = sides.equality(rex);
        if (!sides.left().getType().isNullable() || !sides.right().getType().isNullable()) {
            return Optional.of(List.of(plain));
        }
        return Key.of(rex, plain)
                .map(
                        key ->
                                List.of(
                                        key.map(side -> isNull(rex, side)).equality(rex),
                                        key.map(side -> filled(rex, side)).equality(rex)));
    }

    private static Optional<Key> equalOrBothNull(RexNode equal, RexNode bothNull) {
        RexNode test = equal.isA(SqlKind.IS_TRUE) ? ((RexCall) equal).getOperands().get(0) : equal;
        if (!test.isA(SqlKind.EQUALS)) {
            return Optional.empty();
        }
        Key sides = Key.sidesOf((RexCall) test);
        Set<Optional<RexNode>> tested =
                RelOptUtil.conjunctions(bothNull).stream()
                        .map(Nulls::tested)
                        .collect(Collectors.toSet());
        Set<Optional<RexNode>> compared =
                Stream.of(sides.left(), sides.right())
                        .map(side -> Optional.of(Nulls.source(side)))
                        .collect(Collectors.toSet());
        return tested.equals(compared) ? Optional.of(sides) : Optional.empty();
    }

    static RexNode isNull(RexBuilder rex, RexNode value) {
        return rex.makeCall(SqlStdOperatorTable.IS_NULL, value);
    }

    static RexNode filled(RexBuilder rex, RexNode value) {
        RexNode withoutNullExtension = withoutNullExtension(rex, value);
        return Expressions.choose(
                rex,
                rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, value),
                withoutNullExtension,
                filler(rex, withoutNullExtension.getType()));
    }

    /** A value whose type null-extends no filler to its own length. */
    public static RexNode withoutNullExtension(RexBuilder rex, RexNode value) {
        return switch (value.getType().getSqlTypeName()) {
            case CHAR -> Expressions.cast(rex, value, SqlTypeName.VARCHAR);
            case BINARY ->
                    Expressions.cast(
                            rex,
                            value,
                            Expressions.nullable(
                                    rex,
                                    rex.getTypeFactory()
                                            .createSqlType(
                                                    SqlTypeName.VARBINARY, Integer.MAX_VALUE)));
            default -> value;
        };
    }

    /** A constant of a {@linkplain Key#isComparable key's type}, equal to that of its like. */
    public static RexNode filler(RexBuilder rex, RelDataType type) {
        TimestampString epoch = TimestampString.fromMillisSinceEpoch(0);
        return switch (type.getSqlTypeName()) {
            case BOOLEAN -> rex.makeLiteral(false);
            case CHAR, VARCHAR -> rex.makeLiteral("");
            case BINARY, VARBINARY -> rex.makeBinaryLiteral(ByteString.EMPTY);
            case DATE -> rex.makeDateLiteral(DateString.fromDaysSinceEpoch(0));
            case TIME -> rex.makeTimeLiteral(TimeString.fromMillisOfDay(0), type.getPrecision());
            case TIMESTAMP -> rex.makeTimestampLiteral(epoch, type.getPrecision());
            case TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
                    rex.makeTimestampWithLocalTimeZoneLiteral(epoch, type.getPrecision());
            default ->
                    rex.makeLiteral(
                            BigDecimal.ZERO,
                            rex.getTypeFactory().createTypeWithNullability(type, false),
                            false);
        };
    }
}
