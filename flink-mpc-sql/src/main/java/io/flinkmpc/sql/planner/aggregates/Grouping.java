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
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.Util;
import org.apache.flink.annotation.Internal;

/**
 * Moves an aggregate into the rule of the block below it.
 *
 * <p>Usually our groups are the query's. For DISTINCT arguments, grouping sets, keys that only a
 * joined row may evaluate and the extremes of a product, ours are finer, and Flink combines them. A
 * predicate that is not in the rule must read grouping keys alone, and filters the groups.
 */
@Internal
public final class Grouping {
    private final JoinBlock block;
    private final Aggregate aggregate;
    private final RuleDraft draft;
    private final HeadAggregates head;
    private final RexBuilder rex;
    private final boolean combines;

    /**
     * Whether each of our groups is one value of the one DISTINCT argument in a group of the query.
     */
    private final boolean valuesAreDistinct;

    private final Regrouping regrouping;
    private final List<RexNode> predicates;
    private final List<RexNode> filters;
    private final List<RexNode> results = new ArrayList<>();

    /** The aggregate's rows, from a node of ours. There must be no {@link #obstacle}. */
    public static RelNode apply(BlockRunner runner, JoinBlock block, Aggregate aggregate) {
        RuleDraft draft = new RuleDraft(block, new Predicates(block));
        Grouping grouping = new Grouping(block, aggregate, draft);
        return grouping.finish(runner.groups(draft, grouping.notes()));
    }

    /** Adds the keys and aggregates to {@code draft}. */
    private Grouping(JoinBlock block, Aggregate aggregate, RuleDraft draft) {
        this.block = block;
        this.aggregate = aggregate;
        this.draft = draft;
        this.head = new HeadAggregates(block, draft);
        this.rex = block.rex();
        List<RexNode> keys = Narrowed.pick(block.outputs(), aggregate.getGroupSet());
        List<Measure> measures =
                aggregate.getAggCallList().stream().map(call -> Measure.of(block, call)).toList();
        this.combines =
                aggregate.getGroupType() != Aggregate.Group.SIMPLE
                        || !keys.stream().allMatch(this::isEvaluatedBelow)
                        || measures.stream().anyMatch(measure -> measure.branches().isEmpty());
        this.valuesAreDistinct =
                aggregate.getGroupType() == Aggregate.Group.SIMPLE
                        && keys.stream().allMatch(this::isEvaluatedBelow)
                        && needOneValue(measures);
        List<RexNode> carried = keys.stream().map(this::carry).toList();
        this.predicates = new Predicates(block).residual();
        this.filters = predicates.stream().map(e -> withKeys(e, keys, carried)).toList();
        this.regrouping = new Regrouping(aggregate, carried);
        results.addAll(combines ? regrouping.keys() : carried);
        measures.forEach(measure -> results.add(resultOf(measure)));
    }

    /** Why the aggregate must see every joined row, if it must. */
    public static Optional<String> obstacle(JoinBlock block, Aggregate aggregate) {
        Printer printer = block.printer();
        List<RexNode> keys = Narrowed.pick(block.outputs(), aggregate.getGroupSet());
        List<RexNode> blanks = Collections.nCopies(keys.size(), block.rex().makeLiteral(true));
        for (RexNode predicate : new Predicates(block).residual()) {
            // A total has its row even if a constant predicate drops all that it is of.
            if (keys.isEmpty() || !block.leavesOf(withKeys(predicate, keys, blanks)).isEmpty()) {
                return Optional.of(
                        "a predicate spans tables, and only Flink can evaluate it: "
                                + printer.print(predicate));
            }
        }
        List<RexNode> carried = new ArrayList<>(keys);
        try {
            for (AggregateCall call : aggregate.getAggCallList()) {
                if (!Measure.isOurs(block, call)) {
                    return Optional.of(call.getAggregation().getName() + " is Flink's to compute");
                }
                carried.addAll(Measure.of(block, call).carried());
            }
        } catch (Inseparable e) {
            return Optional.ofNullable(e.getMessage());
        }
        for (RexNode value : carried) {
            if (block.leavesOf(value).cardinality() > 1 && !isChoice(value)) {
                return Optional.of(printer.print(value) + " spans tables");
            } else if (Expressions.isWindow(value) || !canCarry(block, value)) {
                return Optional.of("only Flink can group by " + printer.print(value));
            }
        }
        return Optional.empty();
    }

    private List<String> notes() {
        List<String> notes = new ArrayList<>();
        predicates.forEach(e -> notes.add("keeps the groups where " + block.printer().print(e)));
        if (combines) {
            notes.add("combines finer groups into the query's");
        }
        return notes;
    }

    /** The aggregate's rows, from the rule's. */
    private RelNode finish(RelNode rows) {
        RelNode groups = Trees.filter(rows, filters);
        return Trees.conform(
                combines ? regrouping.over(groups) : groups, results, aggregate.getRowType());
    }

    /** An expression with other values in place of the keys. */
    private static RexNode withKeys(RexNode expression, List<RexNode> keys, List<RexNode> values) {
        int key = keys.indexOf(expression);
        if (key < 0 && expression instanceof RexCall call) {
            return call.clone(
                    call.getType(),
                    call.getOperands().stream().map(e -> withKeys(e, keys, values)).toList());
        }
        return key < 0 ? expression : values.get(key);
    }

    private static boolean canCarry(JoinBlock block, RexNode value) {
        if (Expressions.cannotFail(value) && block.isOnOneLeaf(value)) {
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

    private boolean needOneValue(List<Measure> measures) {
        List<Measure> finer = measures.stream().filter(one -> one.branches().isEmpty()).toList();
        List<RexNode> values =
                finer.stream().flatMap(one -> one.carried().stream()).distinct().toList();
        return finer.stream()
                        .allMatch(one -> one.call().isDistinct() && one.arguments().size() == 1)
                && values.size() == 1
                && isEvaluatedBelow(values.get(0));
    }

    private boolean isEvaluatedBelow(RexNode value) {
        return Expressions.cannotFail(value) && block.isOnOneLeaf(value);
    }

    /** Whether a value is one of some others. Grouping by those adds few groups, if any. */
    private static boolean isChoice(RexNode value) {
        return value instanceof RexCall call
                && (call.isA(SqlKind.CASE)
                        || call.getOperator().getName().equalsIgnoreCase("COALESCE")
                        || (call.isA(SqlKind.CAST) && isChoice(call.getOperands().get(0))));
    }

    /** Groups by a value, or by its parts if only a joined row may evaluate it. */
    private RexNode carry(RexNode value) {
        if (isEvaluatedBelow(value)) {
            return draft.column(value);
        }
        if (!(value instanceof RexCall call) || !isChoice(call)) {
            return draft.above(value);
        }
        return call.clone(
                call.getType(),
                call.getOperands().stream()
                        .map(
                                part ->
                                        block.leavesOf(part).isEmpty()
                                                        || !Key.isComparable(part.getType())
                                                ? draft.above(part)
                                                : carry(part))
                        .toList());
    }

    private RexNode resultOf(Measure measure) {
        AggregateCall call = measure.call();
        SqlKind kind = call.getAggregation().getKind();
        if (kind == SqlKind.GROUPING) {
            return regrouping.grouping(call);
        } else if (call.isDistinct()) {
            return regrouping.keep(
                    call.withDistinct(!valuesAreDistinct),
                    measure.arguments().stream().map(this::carry).toList(),
                    measure.filter().map(this::carry));
        } else if (measure.branches().filter(List::isEmpty).isPresent()) {
            // The argument is always NULL, but the groups must still come out.
            count(List.of(Branch.constant(BigDecimal.ONE)));
            return kind == SqlKind.COUNT
                    ? rex.makeZeroLiteral(call.getType())
                    : rex.makeNullLiteral(Expressions.nullable(rex, call.getType()));
        } else if (kind == SqlKind.MIN || kind == SqlKind.MAX) {
            return extreme(measure, kind == SqlKind.MIN);
        }
        List<Branch> branches = measure.branches().orElseThrow();
        if (kind == SqlKind.COUNT) {
            return count(branches);
        }
        RexNode sum =
                combined(
                        SqlStdOperatorTable.SUM,
                        head.numeric(
                                AggregateFunction.SUM,
                                branches,
                                measure.arguments().get(0).getType()));
        if (kind == SqlKind.SUM) {
            return Overflows.narrow(aggregate.getCluster(), sum, call.getType());
        }
        // Without rows the sum is NULL, so nothing is divided by zero.
        return rex.makeCall(SqlStdOperatorTable.DIVIDE, sum, count(branches));
    }

    private RexNode count(List<Branch> branches) {
        RelDataType type = rex.getTypeFactory().createSqlType(SqlTypeName.BIGINT);
        if (!combines) {
            return head.count(branches, type);
        }
        // Beside a DISTINCT aggregate, Flink's own SUM0 of no rows is not 0.
        RexNode sum =
                regrouping.combine(
                        SqlStdOperatorTable.SUM,
                        head.count(branches, Expressions.nullable(rex, type)));
        return rex.makeCall(
                SqlStdOperatorTable.CASE,
                rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, sum),
                sum,
                rex.makeZeroLiteral(type));
    }

    private RexNode extreme(Measure measure, boolean least) {
        RexNode argument = measure.arguments().get(0);
        RexNode partial;
        if (measure.branches().isPresent()) {
            partial =
                    head.extreme(
                            least ? AggregateFunction.MIN : AggregateFunction.MAX,
                            measure.branches().get(),
                            argument.getType());
        } else {
            RexNode unfiltered = extremeOfProduct(least, argument);
            partial =
                    measure.filter()
                            .map(e -> Expressions.when(rex, carry(e), unfiltered))
                            .orElse(unfiltered);
        }
        return combined(least ? SqlStdOperatorTable.MIN : SqlStdOperatorTable.MAX, partial);
    }

    private RexNode extremeOf(AggregateFunction function, RexNode value) {
        return draft.aggregate(
                function, List.of(value), Expressions.nullable(rex, value.getType()));
    }

    /** With the other factors fixed, a product is extreme where its last factor is. */
    private RexNode extremeOfProduct(boolean least, RexNode product) {
        RexNode last = Util.last(Factors.of(block, product));
        RexNode low =
                Factors.withLast(
                        block, product, extremeOf(AggregateFunction.MIN, last), this::carry);
        RexNode high =
                Factors.withLast(
                        block, product, extremeOf(AggregateFunction.MAX, last), this::carry);
        RexNode lowWins =
                rex.makeCall(
                        least ? SqlStdOperatorTable.LESS_THAN : SqlStdOperatorTable.GREATER_THAN,
                        low,
                        high);
        return rex.makeCall(low.getType(), SqlStdOperatorTable.CASE, List.of(lowWins, low, high));
    }

    private RexNode combined(SqlAggFunction function, RexNode partial) {
        return combines ? regrouping.combine(function, partial) : partial;
    }
}
