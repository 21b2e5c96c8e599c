package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.bridge.InferredTables;
import io.flinkmpc.sql.keys.DecimalKey;
import io.flinkmpc.sql.keys.FloatKey;
import io.flinkmpc.sql.keys.InstantKey;
import io.flinkmpc.sql.keys.KeyFunction;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.type.SqlTypeFamily;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.catalog.ContextResolvedFunction;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;

/**
 * Gives each equality one meaning, whether our join, a join of Flink's or a filter decides it.
 * Where they would differ or round, both sides become keys of one plain type.
 */
@Internal
public final class KeyMeanings {
    private final RelOptCluster cluster;

    public KeyMeanings(RelOptCluster cluster) {
        this.cluster = cluster;
    }

    /** Numbers match by value, NaN matches NaN, and timestamps with zones match by instant. */
    public static RelNode byValue(RelNode tree) {
        return Equalities.rewrite(tree, new KeyMeanings(tree.getCluster())::byValue);
    }

    /**
     * A text column matches a column of another type as that is {@linkplain SpelledKeys spelled}.
     */
    public static RelNode bySpelling(RelNode tree) {
        RexBuilder rex = tree.getCluster().getRexBuilder();
        return Equalities.rewrite(tree, key -> asText(key, side -> SpelledKeys.request(rex, side)));
    }

    /** A text column matches a column of another type as CAST spells that. */
    public static RelNode byCastToText(RelNode tree) {
        RexBuilder rex = tree.getCluster().getRexBuilder();
        return Equalities.rewrite(
                tree, key -> asText(key, side -> Expressions.cast(rex, side, SqlTypeName.VARCHAR)));
    }

    private Key byValue(Key key) {
        RelDataType first = key.left().getType();
        RelDataType second = key.right().getType();
        if (areInstants(first, second) && !either(key, KeyMeanings::isLiteralText)) {
            return both(key, new InstantKey());
        }
        if (!SqlTypeUtil.isNumeric(first) || !SqlTypeUtil.isNumeric(second)) {
            return key;
        }
        if (SqlTypeUtil.isExactNumeric(first) && SqlTypeUtil.isExactNumeric(second)) {
            Key exact = new Key(withOwnDigits(key.left()), withOwnDigits(key.right()));
            return ExactEquality.wouldRound(exact.left().getType(), exact.right().getType())
                    ? both(exact, new DecimalKey())
                    : key;
        }
        return either(key, KeyMeanings::isLiteral) ? key : both(key, new FloatKey());
    }

    /** The simplifier may have given a constant the type of the column that it is compared with. */
    private RexNode withOwnDigits(RexNode value) {
        return value instanceof RexLiteral literal
                        && literal.getValue() instanceof BigDecimal number
                        && number.scale() > Key.scale(value.getType())
                ? cluster.getRexBuilder().makeExactLiteral(number)
                : value;
    }

    private static Key asText(Key key, UnaryOperator<RexNode> spell) {
        RelDataType first = key.left().getType();
        RelDataType second = key.right().getType();
        if (either(key, KeyMeanings::isLiteral)
                || areInstants(first, second)
                || SqlTypeUtil.isCharacter(first) == SqlTypeUtil.isCharacter(second)) {
            return key;
        }
        return SqlTypeUtil.isCharacter(first)
                ? new Key(key.left(), spell.apply(key.right()))
                : new Key(spell.apply(key.left()), key.right());
    }

    private static boolean areInstants(RelDataType first, RelDataType second) {
        return (isZoned(first) && (isZoned(second) || isMoment(second)))
                || (isZoned(second) && isMoment(first));
    }

    private static boolean isZoned(RelDataType type) {
        return SqlTypeUtil.isCharacter(type) && type.getPrecision() == InferredTables.ZONED_LENGTH;
    }

    private static boolean isMoment(RelDataType type) {
        return type.getSqlTypeName() == SqlTypeName.DATE
                || type.getSqlTypeName().getFamily() == SqlTypeFamily.TIMESTAMP;
    }

    /** A text in quotes takes the type of the column that it meets, and stays a text. */
    private static boolean isLiteralText(RexNode value) {
        return isLiteral(value) && SqlTypeUtil.isCharacter(value.getType());
    }

    private static boolean isLiteral(RexNode value) {
        return RexUtil.isConstant(value) && !RexUtil.containsCorrelation(value);
    }

    private static boolean either(Key key, Predicate<RexNode> test) {
        return test.test(key.left()) || test.test(key.right());
    }

    private Key both(Key key, KeyFunction function) {
        return new Key(keyOf(key.left(), function), keyOf(key.right(), function));
    }

    public RexNode keyOf(RexNode value, KeyFunction function) {
        RelDataType type =
                ((FlinkTypeFactory) cluster.getTypeFactory())
                        .createFieldTypeFromLogicalType(
                                function.keyType()
                                        .getLogicalType()
                                        .copy(value.getType().isNullable()));
        return cluster.getRexBuilder()
                .makeCall(
                        type,
                        BridgingSqlFunction.of(
                                cluster, ContextResolvedFunction.anonymous(function)),
                        List.of(value));
    }
}
