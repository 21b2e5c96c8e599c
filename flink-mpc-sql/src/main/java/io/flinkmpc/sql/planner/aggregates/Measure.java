package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlAggFunction;

/**
 * One call of an aggregate over a block, and how a rule can compute it.
 *
 * @param arguments over the block's wide row, as is the filter
 * @param branches the argument, if the rule can aggregate it; if not, it takes finer groups
 */
record Measure(
        AggregateCall call,
        List<RexNode> arguments,
        Optional<RexNode> filter,
        Optional<List<Branch>> branches) {

    /** Whether a rule can do anything for the function. */
    static boolean isOurs(JoinBlock block, AggregateCall call) {
        SqlKind kind = call.getAggregation().getKind();
        if (call.isDistinct() || kind == SqlKind.GROUPING) {
            return true;
        }
        List<RexNode> arguments = argumentsOf(block, call);
        if (call.getAggregation() instanceof BridgingSqlAggFunction || arguments.size() > 1) {
            return false;
        }
        return switch (kind) {
            case COUNT -> true;
            case SUM, AVG -> SqlTypeUtil.isNumeric(arguments.get(0).getType());
            case MIN, MAX -> Key.isComparable(arguments.get(0).getType());
            default -> false;
        };
    }

    /**
     * Takes apart a call that {@linkplain #isOurs is ours}.
     *
     * @throws Inseparable if it must see every joined row
     */
    static Measure of(JoinBlock block, AggregateCall call) {
        SqlKind kind = call.getAggregation().getKind();
        List<RexNode> arguments = argumentsOf(block, call);
        Optional<RexNode> filter =
                call.hasFilter()
                        ? Optional.of(block.outputs().get(call.filterArg))
                        : Optional.empty();
        if (call.isDistinct() || kind == SqlKind.GROUPING) {
            return new Measure(call, arguments, filter, Optional.empty());
        }
        boolean extreme = kind == SqlKind.MIN || kind == SqlKind.MAX;
        RexNode argument =
                arguments.isEmpty()
                        ? block.rex().makeExactLiteral(BigDecimal.ONE)
                        : arguments.get(0);
        // A wider type keeps the order, so the extreme can be converted in place of each row.
        while (extreme
                && argument instanceof RexCall cast
                && cast.isA(SqlKind.CAST)
                && Separation.widens(cast.getOperands().get(0).getType(), cast.getType())) {
            argument = cast.getOperands().get(0);
        }
        try {
            List<Branch> branches =
                    Separation.of(
                            block, argument, filter.orElse(block.rex().makeLiteral(true)), extreme);
            return new Measure(call, List.of(argument), filter, Optional.of(branches));
        } catch (Inseparable e) {
            List<RexNode> factors = Factors.of(block, argument);
            if (!extreme
                    || !factors.stream()
                            .allMatch(
                                    factor ->
                                            block.isOnOneLeaf(factor)
                                                    && Expressions.cannotFail(factor))) {
                throw e;
            }
            return new Measure(call, List.of(argument), filter, Optional.empty());
        }
    }

    /** The values by which the groups must be finer, beside the factors of a product. */
    List<RexNode> carried() {
        List<RexNode> carried = new ArrayList<>(call.isDistinct() ? arguments : List.of());
        filter.filter(unused -> branches.isEmpty()).ifPresent(carried::add);
        return carried;
    }

    private static List<RexNode> argumentsOf(JoinBlock block, AggregateCall call) {
        return call.getArgList().stream().map(block.outputs()::get).toList();
    }
}
