package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.flink.annotation.Internal;

/**
 * Flink counts one value only. So {@code COUNT(DISTINCT a, b)} becomes a count of the rows {@code
 * (a, b)} that have no NULL.
 */
@Internal
public final class TupleCounts {
    private TupleCounts() {}

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, TupleCounts::apply);
        if (!(node instanceof Aggregate aggregate)
                || aggregate.getAggCallList().stream().noneMatch(TupleCounts::countsTuples)) {
            return node;
        }
        RexBuilder rex = node.getCluster().getRexBuilder();
        List<RexNode> inputs = new ArrayList<>(Trees.columns(aggregate.getInput()));
        List<AggregateCall> calls = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            if (countsTuples(call)) {
                inputs.add(tuple(rex, call.getArgList().stream().map(inputs::get).toList()));
                calls.add(call.withArgList(List.of(inputs.size() - 1)));
            } else {
                calls.add(call);
            }
        }
        RelNode counted =
                aggregate.copy(
                        aggregate.getTraitSet(),
                        Trees.project(aggregate.getInput(), inputs),
                        aggregate.getGroupSet(),
                        aggregate.getGroupSets(),
                        calls);
        return Trees.conform(counted, aggregate.getRowType());
    }

    private static boolean countsTuples(AggregateCall call) {
        return call.getAggregation().getKind() == SqlKind.COUNT && call.getArgList().size() > 1;
    }

    private static RexNode tuple(RexBuilder rex, List<RexNode> values) {
        List<RexNode> present =
                values.stream()
                        .map(value -> rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, value))
                        .toList();
        return Expressions.when(
                rex,
                RexUtil.composeConjunction(rex, present),
                rex.makeCall(SqlStdOperatorTable.ROW, values));
    }
}
