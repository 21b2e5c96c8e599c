package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.sql.planner.blocks.BlockRunner;
import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.blocks.Predicates;
import io.flinkmpc.sql.planner.blocks.RuleDraft;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Printer;
import io.flinkmpc.sql.planner.trees.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlAggFunction;
import org.apache.flink.table.types.logical.DecimalType;

/**
 * Moves an aggregate into the rule of the block below it.
 *
 * <p>Usually our groups are the query's. For DISTINCT arguments, grouping sets, keys that may fail
 * and the extremes of a product, ours are finer, and Flink combines them.
 */
@Internal
public final class Grouping {
    private final JoinBlock block;
    private final Aggregate aggregate;
    private final RuleDraft draft;
    private final RexBuilder rex;
    private final boolean combines;
    private final Regrouping combiner;
    private final List<RexNode> results = new ArrayList<>();

    /** Adds the keys and aggregates to {@code draft}. There must be no {@link #obstacle}. */
    public Grouping(JoinBlock block, Aggregate aggregate, RuleDraft draft) {
        this.block = block;
        this.aggregate = aggregate;
        this.draft = draft;
        this.rex = block.rex();
        List<RexNode> keys = Narrowed.pick(block.outputs(), aggregate.getGroupSet());
        this.combines =
                aggregate.getGroupType() != Aggregate.Group.SIMPLE
                        || !keys.stream().allMatch(Expressions::cannotFail)
                        || aggregate.getAggCallList().stream().anyMatch(this::needsFinerGroups);
        List<RexNode> carried = keys.stream().map(this::carry).toList();
        this.combiner = new Regrouping(aggregate, carried);
        results.addAll(combines ? combiner.keys() : carried);
        aggregate.getAggCallList().forEach(call -> results.add(resultOf(call)));
    }

    /** Why the aggregate must see every joined row, if it must. */
    public static Optional<String> obstacle(JoinBlock block, Aggregate aggregate) {
        if (!new Predicates(block).residual().isEmpty()) {
            return Optional.of("a predicate spans tables");
        }
        List<RexNode> carried =
                new ArrayList<>(Narrowed.pick(block.outputs(), aggregate.getGroupSet()));
        List<RexNode> evaluated = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            List<RexNode> values = new ArrayList<>(argumentsOf(block, call));
            if (call.isDistinct()) {
                filterOf(block, call).ifPresent(values::add);
                carried.addAll(values);
            } else if (isOurs(call, values)) {
                values.forEach(value -> evaluated.addAll(Factors.of(block, value)));
                filterOf(block, call).ifPresent(evaluated::add);
            } else if (call.getAggregation().getKind() != SqlKind.GROUPING) {
                return Optional.of(call.getAggregation().getName() + " is Flink's to compute");
            }
        }
        Printer printer = BlockRunner.printer(block);
        for (RexNode value : Stream.concat(carried.stream(), evaluated.stream()).toList()) {
            if (!block.isOnOneLeaf(value)) {
                return Optional.of(printer.print(value) + " spans tables");
            }
        }
        for (RexNode value : carried) {
            if (Expressions.isWindow(value) || !canCarry(value)) {
                return Optional.of("only Flink can group by " + printer.print(value));
            }
        }
        return evaluated.stream()
                .filter(value -> !Expressions.cannotFail(value))
                .findFirst()
                .map(
                        value ->
                                printer.print(value)
                                        + " could fail on a row that joins with nothing");
    }

    public List<String> notes() {
        return combines ? List.of("combines finer groups into the query's") : List.of();
    }

    /** The aggregate's rows, from a scan of the rule's. */
    public RelNode finish(RelNode scan) {
        return Trees.conform(
                combines ? combiner.over(scan) : scan, results, aggregate.getRowType());
    }

    private static boolean isOurs(AggregateCall call, List<RexNode> arguments) {
        if (call.getAggregation() instanceof BridgingSqlAggFunction || arguments.size() > 1) {
            return false;
        }
        return switch (call.getAggregation().getKind()) {
            case COUNT -> true;
            case SUM, AVG -> SqlTypeUtil.isNumeric(arguments.get(0).getType());
            case MIN, MAX -> Key.isComparable(arguments.get(0).getType());
            default -> false;
        };
    }

    private static boolean canCarry(RexNode value) {
        if (Expressions.cannotFail(value)) {
            return Key.isComparable(value.getType());
        }
        List<RelDataType> types = new ArrayList<>();
        Expressions.substitute(
                value,
                column -> {
                    types.add(column.getType());
                    return column;
                });
        return types.stream().allMatch(Key::isComparable);
    }

    private static List<RexNode> argumentsOf(JoinBlock block, AggregateCall call) {
        return call.getArgList().stream().map(block.outputs()::get).toList();
    }

    private static Optional<RexNode> filterOf(JoinBlock block, AggregateCall call) {
        return call.hasFilter()
                ? Optional.of(block.outputs().get(call.filterArg))
                : Optional.empty();
    }

    private boolean needsFinerGroups(AggregateCall call) {
        SqlKind kind = call.getAggregation().getKind();
        return call.isDistinct()
                || kind == SqlKind.GROUPING
                || ((kind == SqlKind.MIN || kind == SqlKind.MAX)
                        && (call.hasFilter()
                                || !block.isOnOneLeaf(argumentsOf(block, call).get(0))));
    }

    /** Groups by a value, or by its columns if only a joined row may evaluate it. */
    private RexNode carry(RexNode value) {
        return Expressions.cannotFail(value) ? draft.column(value) : draft.above(value);
    }

    private RexNode resultOf(AggregateCall call) {
        List<RexNode> arguments = argumentsOf(block, call);
        SqlKind kind = call.getAggregation().getKind();
        if (kind == SqlKind.GROUPING) {
            return combiner.grouping(call);
        }
        if (call.isDistinct()) {
            return combiner.keep(
                    call,
                    arguments.stream().map(this::carry).toList(),
                    filterOf(block, call).map(this::carry));
        }
        if (kind == SqlKind.MIN || kind == SqlKind.MAX) {
            return extreme(call, arguments.get(0));
        }
        List<RexNode> factors = new ArrayList<>();
        arguments.forEach(argument -> factors.addAll(Factors.of(block, argument)));
        filterOf(block, call).ifPresent(filter -> factors.add(oneIf(filter)));
        if (kind == SqlKind.COUNT) {
            return count(factors);
        }
        RexNode sum = sum(factors, arguments.get(0).getType());
        if (kind == SqlKind.SUM) {
            return Overflows.narrow(aggregate.getCluster(), sum, call.getType());
        }
        // Without rows the sum is NULL, so nothing is divided by zero.
        return rex.makeCall(SqlStdOperatorTable.DIVIDE, sum, count(factors));
    }

    private RexNode count(List<RexNode> factors) {
        List<RexNode> nullable =
                factors.stream()
                        .filter(factor -> factor.getType().isNullable())
                        .map(e -> SqlTypeUtil.isNumeric(e.getType()) ? e : oneIf(isNotNull(e)))
                        .toList();
        RelDataType type = rex.getTypeFactory().createSqlType(SqlTypeName.BIGINT);
        if (!combines) {
            return draft.aggregate(AggregateFunction.COUNT, nullable, type);
        }
        // Beside a DISTINCT aggregate, Flink's own SUM0 of no rows is not 0.
        RexNode partial =
                draft.aggregate(AggregateFunction.COUNT, nullable, Expressions.nullable(rex, type));
        RexNode sum = combiner.combine(SqlStdOperatorTable.SUM, partial);
        return rex.makeCall(
                SqlStdOperatorTable.CASE, isNotNull(sum), sum, rex.makeZeroLiteral(type));
    }

    private RexNode sum(List<RexNode> factors, RelDataType argument) {
        RelDataTypeFactory types = rex.getTypeFactory();
        RelDataType wide =
                SqlTypeUtil.isDecimal(argument)
                        ? types.createSqlType(
                                SqlTypeName.DECIMAL, DecimalType.MAX_PRECISION, argument.getScale())
                        : types.createSqlType(
                                SqlTypeUtil.isIntType(argument)
                                        ? SqlTypeName.BIGINT
                                        : SqlTypeName.DOUBLE);
        return combined(
                SqlStdOperatorTable.SUM,
                draft.aggregate(AggregateFunction.SUM, factors, Expressions.nullable(rex, wide)));
    }

    private RexNode extreme(AggregateCall call, RexNode argument) {
        boolean least = call.getAggregation().getKind() == SqlKind.MIN;
        RexNode partial =
                block.isOnOneLeaf(argument)
                        ? extremeOf(least, argument)
                        : extremeOfProduct(least, argument);
        return combined(
                least ? SqlStdOperatorTable.MIN : SqlStdOperatorTable.MAX,
                filterOf(block, call)
                        .map(filter -> Expressions.when(rex, carry(filter), partial))
                        .orElse(partial));
    }

    private RexNode extremeOf(boolean least, RexNode value) {
        return draft.aggregate(
                least ? AggregateFunction.MIN : AggregateFunction.MAX,
                List.of(value),
                Expressions.nullable(rex, value.getType()));
    }

    /** With the other factors fixed, a product is extreme where its last factor is. */
    private RexNode extremeOfProduct(boolean least, RexNode product) {
        List<RexNode> factors = Factors.of(block, product);
        RexNode last = factors.get(factors.size() - 1);
        RexNode low = Factors.withLast(block, product, extremeOf(true, last), this::carry);
        RexNode high = Factors.withLast(block, product, extremeOf(false, last), this::carry);
        RexNode lowWins =
                rex.makeCall(
                        least ? SqlStdOperatorTable.LESS_THAN : SqlStdOperatorTable.GREATER_THAN,
                        low,
                        high);
        return rex.makeCall(low.getType(), SqlStdOperatorTable.CASE, List.of(lowWins, low, high));
    }

    private RexNode combined(SqlAggFunction function, RexNode partial) {
        return combines ? combiner.combine(function, partial) : partial;
    }

    private RexNode isNotNull(RexNode value) {
        return rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, value);
    }

    private RexNode oneIf(RexNode condition) {
        return Expressions.when(rex, condition, rex.makeExactLiteral(BigDecimal.ONE));
    }
}
