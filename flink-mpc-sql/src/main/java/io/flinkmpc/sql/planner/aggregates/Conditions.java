package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/** Takes a condition of a CASE or FILTER apart into filters, of which a row passes one at most. */
final class Conditions {
    private final JoinBlock block;
    private final RexBuilder rex;

    Conditions(JoinBlock block) {
        this.block = block;
        this.rex = block.rex();
    }

    /**
     * The rows in which a condition is true, or else all the others.
     *
     * @throws Inseparable if it compares values of several leaves, or could fail
     */
    List<NullFilter> where(RexNode condition, boolean holds) {
        if (block.leavesOf(condition).cardinality() <= 1) {
            return ofOneLeaf(condition, holds);
        }
        List<RexNode> operands = ((RexCall) condition).getOperands();
        return switch (condition.getKind()) {
            case AND -> ofList(condition, true, holds);
            case OR -> ofList(condition, false, holds);
            case IS_TRUE, CAST -> whereBoolean(operands.get(0), holds);
            case IS_NOT_TRUE -> where(operands.get(0), !holds);
            case NOT, IS_FALSE -> where(negated(operands.get(0)), holds);
            case IS_NOT_NULL -> where(hasValue(operands.get(0)), holds);
            case IS_NULL -> where(hasValue(operands.get(0)), !holds);
            case IS_NOT_FALSE -> where(negated(operands.get(0)), !holds);
            default -> throw Inseparable.spanning(block, condition);
        };
    }

    private List<NullFilter> whereBoolean(RexNode operand, boolean holds) {
        if (!SqlTypeUtil.isBoolean(operand.getType())) {
            throw Inseparable.spanning(block, operand);
        }
        return where(operand, holds);
    }

    /** Exact arithmetic is NULL only where an operand is. */
    private RexNode hasValue(RexNode value) {
        if (block.leavesOf(value).cardinality() <= 1) {
            return rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, value);
        } else if (value.isA(Set.of(SqlKind.PLUS, SqlKind.MINUS, SqlKind.TIMES))
                && SqlTypeUtil.isNumeric(value.getType())) {
            return RexUtil.composeConjunction(
                    rex, ((RexCall) value).getOperands().stream().map(this::hasValue).toList());
        }
        throw Inseparable.spanning(block, value);
    }

    /** The rows that pass one filter of each list. */
    List<NullFilter> both(List<NullFilter> left, List<NullFilter> right, RexNode expression) {
        List<NullFilter> both =
                left.stream()
                        .flatMap(
                                nullFilter ->
                                        right.stream()
                                                .flatMap(other -> nullFilter.and(other).stream()))
                        .toList();
        Inseparable.requireFew(block, expression, both.size());
        return both;
    }

    private List<NullFilter> ofOneLeaf(RexNode condition, boolean holds) {
        Inseparable.requireSafe(block, condition);
        if (block.leavesOf(condition).isEmpty()) {
            return isTrue(condition) == holds ? List.of(NullFilter.ALWAYS) : List.of();
        }
        // The mark must be NULL where an outer join has found no row.
        boolean nullExtended = block.isNullExtended(block.leafOf(condition));
        boolean inverted = nullExtended && isTrue(block.whenAbsent(condition));
        RexNode marked =
                inverted ? rex.makeCall(SqlStdOperatorTable.IS_NOT_TRUE, condition) : condition;
        RexNode mark = Expressions.when(rex, marked, rex.makeExactLiteral(BigDecimal.ONE));
        return List.of(
                NullFilter.of(
                        block.isOnOneLeaf(mark) ? mark : block.whenPresent(mark),
                        holds != inverted));
    }

    private boolean isTrue(RexNode constant) {
        return ConstantFolding.of(block, constant).isAlwaysTrue();
    }

    /** Operands are tried in turn, and the first that is not true decides an AND. */
    private List<NullFilter> ofList(RexNode list, boolean conjunction, boolean holds) {
        Map<ImmutableBitSet, List<RexNode>> byLeaves = new LinkedHashMap<>();
        List<RexNode> operands = new ArrayList<>();
        for (RexNode operand :
                conjunction ? RelOptUtil.conjunctions(list) : RelOptUtil.disjunctions(list)) {
            ImmutableBitSet leaves = block.leavesOf(operand);
            (leaves.cardinality() > 1
                            ? operands
                            : byLeaves.computeIfAbsent(leaves, unused -> new ArrayList<>()))
                    .add(operand);
        }
        for (List<RexNode> own : byLeaves.values()) {
            operands.add(
                    conjunction
                            ? RexUtil.composeConjunction(rex, own)
                            : RexUtil.composeDisjunction(rex, own));
        }
        List<NullFilter> undecided = List.of(NullFilter.ALWAYS);
        List<NullFilter> decided = new ArrayList<>();
        for (RexNode operand : operands) {
            if (holds != conjunction) {
                decided.addAll(both(undecided, where(operand, holds), list));
            }
            undecided = both(undecided, where(operand, conjunction), list);
        }
        return holds == conjunction ? undecided : decided;
    }

    private RexNode negated(RexNode condition) {
        if (block.leavesOf(condition).cardinality() <= 1) {
            return rex.makeCall(SqlStdOperatorTable.NOT, condition);
        }
        List<RexNode> operands = ((RexCall) condition).getOperands();
        return switch (condition.getKind()) {
            case AND ->
                    RexUtil.composeDisjunction(rex, operands.stream().map(this::negated).toList());
            case OR ->
                    RexUtil.composeConjunction(rex, operands.stream().map(this::negated).toList());
            case NOT -> operands.get(0);
            default -> throw Inseparable.spanning(block, condition);
        };
    }
}
