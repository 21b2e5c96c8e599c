package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.nodes.JoinSpec;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.totals.Total;
import io.flinkmpc.sql.totals.TotalsDecoder;
import io.flinkmpc.sql.totals.TotalsOperator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.types.logical.RowType;

/**
 * An aggregate without keys that must see every joined row, such as {@code SUM(a.x + b.y)}. Code
 * from Flink's generator evaluates its predicates and arguments inside our last round, and one task
 * merges the totals of the workers.
 */
@Internal
public final class StreamedTotals {
    /** The loop is one method, which Java limits to 64 KB: this much expression text is safe. */
    private static final int LONGEST_TEXT = 4000;

    private final Aggregate aggregate;
    private final JoinBlock block;
    private final RexNode condition;
    private final List<RexNode> arguments = new ArrayList<>();

    /** Asks {@code draft} for the columns that it reads. The aggregate must {@link #fit}. */
    public StreamedTotals(
            JoinBlock block, Aggregate aggregate, List<RexNode> residual, RuleDraft draft) {
        this.aggregate = aggregate;
        this.block = block;
        this.condition = draft.above(RexUtil.composeConjunction(block.rex(), residual));
        for (AggregateCall call : aggregate.getAggCallList()) {
            arguments.add(draft.above(argumentOf(block, call)));
        }
    }

    public static boolean fit(JoinBlock block, Aggregate aggregate) {
        List<RexNode> evaluated = new ArrayList<>(new Predicates(block).residual());
        aggregate.getAggCallList().forEach(call -> evaluated.add(argumentOf(block, call)));
        return aggregate.getGroupSets().equals(List.of(ImmutableBitSet.of()))
                && aggregate.getAggCallList().stream()
                        .allMatch(call -> totalFor(block, call).isPresent())
                && evaluated.stream().allMatch(Expressions::isSelfContained)
                && evaluated.toString().length() <= LONGEST_TEXT;
    }

    /** Makes the aggregate's row of the rule's result. */
    JoinSpec.Output<long[]> output(RelDataType joinedType) {
        List<SqlKind> functions =
                aggregate.getAggCallList().stream()
                        .map(call -> call.getAggregation().getKind())
                        .toList();
        String signature =
                List.of(condition, functions, arguments, joinedType.getFullTypeString()).toString();
        return new JoinSpec.Output<>(
                aggregate.getRowType(), decoder(joinedType), this::finish, true, signature);
    }

    private TotalsDecoder decoder(RelDataType joinedType) {
        RowType joined = FlinkTypeFactory.toLogicalRowType(joinedType);
        TotalsCode code = new TotalsCode(ShortcutUtils.unwrapContext(aggregate), joined, condition);
        for (int total = 0; total < arguments.size(); total++) {
            AggregateCall call = aggregate.getAggCallList().get(total);
            code.add(total, totalFor(block, call).orElseThrow(), arguments.get(total));
        }
        return new TotalsDecoder(code.generate(), arguments.size());
    }

    /** The aggregate's row, from the workers' totals. */
    private DataStream<RowData> finish(DataStream<long[]> totals) {
        List<TotalsOperator.Call> calls = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            calls.add(
                    new TotalsOperator.Call(
                            totalFor(block, call).orElseThrow(),
                            call.getAggregation().getKind() == SqlKind.AVG,
                            FlinkTypeFactory.toLogicalType(call.getType())));
        }
        return TotalsOperator.merge(
                totals, calls, FlinkTypeFactory.toLogicalRowType(aggregate.getRowType()));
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

    private static Optional<Total> totalFor(JoinBlock block, AggregateCall call) {
        if (call.isDistinct() || call.getArgList().size() > 1) {
            return Optional.empty();
        }
        RelDataType type = argumentOf(block, call).getType();
        boolean integer = SqlTypeUtil.isIntType(type);
        Total sum = SqlTypeUtil.isApproximateNumeric(type) ? Total.DOUBLE_SUM : null;
        return Optional.ofNullable(
                switch (call.getAggregation().getKind()) {
                    case COUNT -> Total.COUNT;
                    case SUM, AVG -> integer ? Total.INTEGER_SUM : sum;
                    case MIN -> integer ? Total.MIN : null;
                    case MAX -> integer ? Total.MAX : null;
                    default -> null;
                });
    }
}
