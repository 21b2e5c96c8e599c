package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.rows.Totals;
import io.flinkmpc.sql.rows.TotalsDecoder;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.types.logical.RowType;

/**
 * An aggregate without keys that must see every joined row, such as {@code SUM(a.x + b.y)}. Code
 * from Flink's generator evaluates its predicates and arguments inside our last round, and Flink
 * combines one row of totals from each worker.
 */
final class StreamedTotals {
    private final Aggregate aggregate;
    private final RexBuilder rex;
    private final RexNode condition;
    private final List<RexNode> arguments = new ArrayList<>();

    /** Asks {@code draft} for the columns that it reads. The aggregate must {@link #fit}. */
    StreamedTotals(JoinBlock block, Aggregate aggregate, List<RexNode> residual, RuleDraft draft) {
        this.aggregate = aggregate;
        this.rex = block.rex();
        this.condition = draft.above(RexUtil.composeConjunction(rex, residual));
        for (AggregateCall call : aggregate.getAggCallList()) {
            arguments.add(draft.above(argumentOf(block, call)));
        }
    }

    static boolean fit(JoinBlock block, Aggregate aggregate) {
        return aggregate.getGroupSets().equals(List.of(ImmutableBitSet.of()))
                && aggregate.getAggCallList().stream()
                        .allMatch(
                                call ->
                                        methodFor(block, call).isPresent()
                                                && isSelfContained(argumentOf(block, call)))
                && new Predicates(block)
                        .residual().stream().allMatch(StreamedTotals::isSelfContained);
    }

    /** The row type of the workers' totals. */
    RelDataType type() {
        RelDataTypeFactory.Builder fields = rex.getTypeFactory().builder();
        for (int total = 0; total < arguments.size(); total++) {
            fields.add("count" + total, SqlTypeName.BIGINT);
            fields.add("integer" + total, SqlTypeName.BIGINT).nullable(true);
            fields.add("double" + total, SqlTypeName.DOUBLE).nullable(true);
        }
        return fields.build();
    }

    TotalsDecoder decoder(JoinBlock block, RelDataType joinedType) {
        RowType joined = FlinkTypeFactory.toLogicalRowType(joinedType);
        RowType result = FlinkTypeFactory.toLogicalRowType(type());
        TotalsCode code = new TotalsCode(ShortcutUtils.unwrapContext(aggregate), joined, condition);
        for (int total = 0; total < arguments.size(); total++) {
            AggregateCall call = aggregate.getAggCallList().get(total);
            code.add(total, methodFor(block, call).orElseThrow(), arguments.get(total));
        }
        return new TotalsDecoder(joined, result, code.generate());
    }

    /** The aggregate's row, from a scan of the workers' totals. */
    RelNode finish(RelNode scan) {
        List<AggregateCall> calls = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            SqlKind kind = call.getAggregation().getKind();
            boolean extreme = kind == SqlKind.MIN || kind == SqlKind.MAX;
            for (SqlAggFunction function :
                    List.of(
                            SqlStdOperatorTable.SUM0,
                            extreme ? call.getAggregation() : SqlStdOperatorTable.SUM,
                            SqlStdOperatorTable.SUM)) {
                RelDataType type = scan.getRowType().getFieldList().get(calls.size()).getType();
                calls.add(Overflows.call(function, List.of(calls.size()), type));
            }
        }
        RelNode combined = Trees.aggregate(scan, 0, calls);
        Iterator<RexNode> fields = Trees.columns(combined).iterator();
        List<RexNode> results = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            results.add(resultOf(call, fields.next(), fields.next(), fields.next()));
        }
        return Trees.conform(combined, results, aggregate.getRowType());
    }

    private RexNode resultOf(AggregateCall call, RexNode count, RexNode integer, RexNode estimate) {
        RelDataType type = call.getType();
        boolean exact = SqlTypeUtil.isIntType(type);
        RelOptCluster cluster = aggregate.getCluster();
        return switch (call.getAggregation().getKind()) {
            case COUNT -> count;
            case SUM -> exact ? Overflows.check(cluster, integer, estimate, type) : estimate;
            case AVG ->
                    rex.makeCall(
                            SqlStdOperatorTable.DIVIDE,
                            exact
                                    ? Overflows.check(cluster, integer, estimate, integer.getType())
                                    : estimate,
                            count);
            default -> integer;
        };
    }

    /** What a call aggregates: NULL for the rows that it skips. */
    private static RexNode argumentOf(JoinBlock block, AggregateCall call) {
        RexNode value =
                call.getArgList().isEmpty()
                        ? block.rex().makeLiteral(true)
                        : block.outputs().get(call.getArgList().get(0));
        return call.hasFilter()
                ? Expressions.when(block.rex(), block.outputs().get(call.filterArg), value)
                : value;
    }

    /** The method of {@link Totals} that takes the call's values. */
    private static Optional<TotalsCode.Method> methodFor(JoinBlock block, AggregateCall call) {
        if (call.isDistinct() || call.getArgList().size() > 1) {
            return Optional.empty();
        }
        RelDataType type = argumentOf(block, call).getType();
        boolean integer = SqlTypeUtil.isIntType(type);
        TotalsCode.Method sum =
                SqlTypeUtil.isApproximateNumeric(type) ? TotalsCode.Method.ADD_DOUBLES : null;
        return Optional.ofNullable(
                switch (call.getAggregation().getKind()) {
                    case COUNT -> TotalsCode.Method.COUNT;
                    case SUM, AVG -> integer ? TotalsCode.Method.ADD_INTEGERS : sum;
                    case MIN -> integer ? TotalsCode.Method.MIN : null;
                    case MAX -> integer ? TotalsCode.Method.MAX : null;
                    default -> null;
                });
    }

    /** Whether its code needs neither the optimiser's rewrites nor an operator's context. */
    private static boolean isSelfContained(RexNode expression) {
        return Expressions.cannotFail(expression)
                && !Expressions.any(
                        expression, call -> call.getOperator() instanceof BridgingSqlFunction);
    }
}
