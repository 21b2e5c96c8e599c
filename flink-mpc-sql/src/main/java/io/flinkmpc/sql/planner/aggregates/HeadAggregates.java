package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.Argument;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Summand;
import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.blocks.RuleDraft;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;
import org.apache.flink.table.types.logical.DecimalType;

/**
 * Adds the aggregates of {@link Branch}es to a rule's head. Each method gives the result column.
 */
final class HeadAggregates {
    private final JoinBlock block;
    private final RuleDraft draft;
    private final RexBuilder rex;

    HeadAggregates(JoinBlock block, RuleDraft draft) {
        this.block = block;
        this.draft = draft;
        this.rex = block.rex();
    }

    /** The rows in which the argument is not NULL. */
    RexNode count(List<Branch> branches, RelDataType type) {
        List<Argument> arguments = new ArrayList<>();
        for (Branch branch : branches) {
            List<RexNode> needed = new ArrayList<>(branch.nullFilter().present());
            branch.factors().stream()
                    .filter(
                            factor ->
                                    factor.getType().isNullable()
                                            && !(factor instanceof RexLiteral))
                    .forEach(
                            factor ->
                                    needed.add(
                                            Key.isComparable(factor.getType())
                                                            && !SqlTypeUtil.isString(
                                                                    factor.getType())
                                                    ? factor
                                                    : markOf(factor)));
            Summand product =
                    new Summand(BigDecimal.ONE, variables(needed).stream().distinct().toList());
            arguments.add(
                    new Argument(
                            List.of(product), List.of(), variables(branch.nullFilter().absent())));
        }
        boolean all = arguments.size() == 1 && arguments.get(0).variables().isEmpty();
        return all
                ? draft.aggregate(AggregateFunction.COUNT, List.of(), type)
                : add(AggregateFunction.COUNT, arguments, type);
    }

    /** A small value that is NULL where a large one is. */
    private RexNode markOf(RexNode value) {
        RexNode mark =
                Expressions.when(
                        rex,
                        rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, value),
                        rex.makeExactLiteral(BigDecimal.ONE));
        return block.isOnOneLeaf(mark) ? mark : block.whenPresent(mark);
    }

    /**
     * The sum or extreme of an argument of this type, as a BIGINT, a DOUBLE or the widest DECIMAL.
     */
    RexNode numeric(AggregateFunction function, List<Branch> branches, RelDataType argument) {
        List<RexNode> factors =
                branches.stream().flatMap(branch -> branch.factors().stream()).toList();
        boolean floating = SqlTypeUtil.isApproximateNumeric(argument);
        // Where the factors alone would give a narrower type, the coefficients ask for the wide
        // one.
        boolean narrow =
                factors.stream()
                        .noneMatch(
                                e ->
                                        floating
                                                ? SqlTypeUtil.isApproximateNumeric(e.getType())
                                                : SqlTypeUtil.isDecimal(e.getType()));
        Function<BigDecimal, Number> coefficient =
                number -> {
                    if (floating && (narrow || number.abs().compareTo(BigDecimal.ONE) != 0)) {
                        return number.doubleValue();
                    }
                    return SqlTypeUtil.isDecimal(argument) && narrow && number.scale() < 1
                            ? number.setScale(1)
                            : number;
                };
        return add(
                function,
                branches.stream().map(branch -> argumentOf(branch, coefficient)).toList(),
                Expressions.nullable(rex, wide(argument)));
    }

    private RelDataType wide(RelDataType argument) {
        RelDataTypeFactory types = rex.getTypeFactory();
        return SqlTypeUtil.isDecimal(argument)
                ? types.createSqlType(
                        SqlTypeName.DECIMAL, DecimalType.MAX_PRECISION, argument.getScale())
                : types.createSqlType(
                        SqlTypeUtil.isIntType(argument) ? SqlTypeName.BIGINT : SqlTypeName.DOUBLE);
    }

    /** The least or largest value of an argument of this type, which the result has too. */
    RexNode extreme(AggregateFunction function, List<Branch> branches, RelDataType argument) {
        RelDataType type = Expressions.nullable(rex, argument);
        boolean selects =
                branches.size() == 1
                        && branches.get(0)
                                .sum()
                                .equals(
                                        branches.get(0).factors().stream()
                                                .limit(1)
                                                .flatMap(value -> Branch.of(value).sum().stream())
                                                .toList());
        if (SqlTypeUtil.isNumeric(argument) && !selects) {
            RelOptCluster cluster = block.leaves().get(0).node().getCluster();
            return Expressions.cast(
                    rex,
                    Overflows.narrow(cluster, numeric(function, branches, argument), type),
                    type);
        }
        List<RexNode> candidates =
                branches.stream()
                        .map(branch -> Expressions.cast(rex, selection(function, branch), type))
                        .toList();
        return candidates.size() == 1 ? candidates.get(0) : best(function, candidates, type);
    }

    /** The extreme of a branch that is one value. */
    private RexNode selection(AggregateFunction function, Branch branch) {
        RexNode value = branch.factors().get(0);
        if (value instanceof RexLiteral) {
            RexNode rows =
                    count(List.of(branch), rex.getTypeFactory().createSqlType(SqlTypeName.BIGINT));
            return Expressions.when(
                    rex,
                    rex.makeCall(
                            SqlStdOperatorTable.GREATER_THAN,
                            rows,
                            rex.makeZeroLiteral(rows.getType())),
                    value);
        }
        return add(
                function,
                List.of(argumentOf(branch, number -> number)),
                Expressions.nullable(rex, value.getType()));
    }

    /** The first candidate that is not NULL, and that no later one beats. */
    private RexNode best(AggregateFunction function, List<RexNode> candidates, RelDataType type) {
        SqlOperator beats =
                function == AggregateFunction.MIN
                        ? SqlStdOperatorTable.LESS_THAN
                        : SqlStdOperatorTable.GREATER_THAN;
        List<RexNode> operands = new ArrayList<>();
        for (int at = 0; at + 1 < candidates.size(); at++) {
            RexNode candidate = candidates.get(at);
            List<RexNode> wins =
                    new ArrayList<>(
                            List.of(rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, candidate)));
            for (RexNode later : Util.skip(candidates, at + 1)) {
                wins.add(
                        rex.makeCall(
                                SqlStdOperatorTable.IS_NOT_TRUE,
                                rex.makeCall(beats, later, candidate)));
            }
            operands.add(RexUtil.composeConjunction(rex, wins));
            operands.add(candidate);
        }
        operands.add(Util.last(candidates));
        return rex.makeCall(type, SqlStdOperatorTable.CASE, operands);
    }

    private Argument argumentOf(Branch branch, Function<BigDecimal, Number> coefficient) {
        return new Argument(
                branch.sum().stream()
                        .map(
                                monomial ->
                                        new Summand(
                                                coefficient.apply(monomial.coefficient()),
                                                variables(monomial.factors())))
                        .toList(),
                variables(branch.nullFilter().present()),
                variables(branch.nullFilter().absent()));
    }

    private List<String> variables(List<RexNode> values) {
        return values.stream().map(draft::variableOf).toList();
    }

    private RexNode add(AggregateFunction function, List<Argument> arguments, RelDataType type) {
        return draft.result(HeadTerm.Aggregate.of(function, arguments, null), type);
    }
}
