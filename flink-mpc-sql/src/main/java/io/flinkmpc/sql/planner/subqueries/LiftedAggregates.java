package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlAggFunction;

/** Lifts the dependence on the outer row out of an aggregate, which then groups by it too. */
final class LiftedAggregates {
    private static final Set<String> ZERO_OF_NO_ROWS =
            Set.of("COUNT", "APPROX_COUNT_DISTINCT", "$SUM0");
    private static final Set<String> NULL_OF_NO_ROWS =
            Set.of(
                    ("AVG FIRST_VALUE LAST_VALUE LISTAGG MAX MIN SINGLE_VALUE STDDEV STDDEV_POP"
                                    + " STDDEV_SAMP SUM VARIANCE VAR_POP VAR_SAMP")
                            .split(" ", -1));

    private LiftedAggregates() {}

    static Lifted lift(Aggregate written, Function<RelNode, Partitioned> partition) {
        boolean total = written.getGroupCount() == 0;
        boolean known =
                written.getAggCallList().stream()
                        .allMatch(
                                call -> isIn(ZERO_OF_NO_ROWS, call) || isIn(NULL_OF_NO_ROWS, call));
        Aggregate aggregate = total && !known ? neverEmpty(written) : written;
        Partitioned input = partition.apply(aggregate.getInput());
        ImmutableBitSet keys =
                ImmutableBitSet.range(input.width(), input.width() + input.links().size());
        int groups = aggregate.getGroupCount();
        RelNode grouped =
                aggregate.copy(
                        aggregate.getTraitSet(),
                        input.rows(),
                        aggregate.getGroupSet().union(keys),
                        aggregate.getGroupSets().stream().map(keys::union).toList(),
                        aggregate.getAggCallList().stream()
                                .map(
                                        call ->
                                                call.adaptTo(
                                                        input.rows(),
                                                        call.getArgList(),
                                                        call.filterArg,
                                                        groups,
                                                        groups + keys.cardinality()))
                                .toList());
        if (!total || !known || (input.links().isEmpty() && input.filters().isEmpty())) {
            return input.after(
                    grouped, groups, total ? Lifted.Matches.AT_MOST_ONE : Lifted.Matches.ANY);
        }
        Lifted totals = input.after(grouped, 0, Lifted.Matches.ONE_OR_NULLS);
        RexBuilder rex = aggregate.getCluster().getRexBuilder();
        List<RexNode> outputs = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            RexNode value = Nulls.nullExtended(rex, totals.outputs().get(outputs.size()));
            outputs.add(isIn(ZERO_OF_NO_ROWS, call) ? orZero(rex, value, call.getType()) : value);
        }
        return totals.withOutputs(outputs);
    }

    private static boolean isIn(Set<String> names, AggregateCall call) {
        return Expressions.isBuiltIn(call.getAggregation())
                && !(call.getAggregation() instanceof BridgingSqlAggFunction)
                && names.contains(call.getAggregation().getName());
    }

    private static RexNode orZero(RexBuilder rex, RexNode value, RelDataType type) {
        return rex.makeCall(
                type,
                SqlStdOperatorTable.CASE,
                List.of(
                        rex.makeCall(SqlStdOperatorTable.IS_NULL, value),
                        rex.makeZeroLiteral(type),
                        value));
    }

    /**
     * The same total over an input that always has a row, which the calls may have to skip. Each
     * function is then asked for its own value of no rows.
     */
    private static Aggregate neverEmpty(Aggregate total) {
        RexBuilder rex = total.getCluster().getRexBuilder();
        RelNode marked = Nodes.append(total.getInput(), List.of(rex.makeLiteral(true)), "matched");
        RelNode nullExtended =
                Nodes.join(
                        JoinRelType.LEFT,
                        LogicalValues.createOneRow(total.getCluster()),
                        marked,
                        List.of());
        List<RexNode> columns = Nodes.columnsFrom(nullExtended, 1);
        List<RexNode> tests =
                columns.stream()
                        .map(
                                e ->
                                        SqlTypeUtil.isBoolean(e.getType())
                                                ? rex.makeCall(SqlStdOperatorTable.IS_TRUE, e)
                                                : rex.makeLiteral(false))
                        .toList();
        RelNode input = Nodes.project(nullExtended, Nodes.concat(columns, tests), "counts");
        List<AggregateCall> calls = new ArrayList<>();
        for (AggregateCall call : total.getAggCallList()) {
            int test = columns.size() + (call.hasFilter() ? call.filterArg : columns.size() - 1);
            calls.add(call.adaptTo(input, call.getArgList(), test, 0, 0));
        }
        return (Aggregate) Trees.aggregate(input, 0, calls);
    }
}
