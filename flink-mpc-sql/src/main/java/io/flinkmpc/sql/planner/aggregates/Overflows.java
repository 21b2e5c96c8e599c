package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.keys.AggregateCalls;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import io.flinkmpc.sql.rows.CheckedSum;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.catalog.ContextResolvedFunction;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;

/**
 * Makes an overflow an error in the integer sums that Flink computes. Narrow integers are added in
 * 64 bits. BIGINTs are added a second time as DOUBLEs, which shows whether the first sum wrapped.
 */
@Internal
public final class Overflows {
    private final Aggregate aggregate;
    private final RexBuilder rex;
    private final List<RexNode> inputs;
    private final List<AggregateCall> calls = new ArrayList<>();

    private Overflows(Aggregate aggregate) {
        this.aggregate = aggregate;
        this.rex = aggregate.getCluster().getRexBuilder();
        this.inputs = new ArrayList<>(Trees.columns(aggregate.getInput()));
    }

    /** The same aggregate, with its integer sums checked. */
    public static RelNode withChecks(Aggregate aggregate) {
        // Flink recognises windows by the exact shape of the tree.
        boolean windowed =
                aggregate.getInput() instanceof Project project
                        && project.getProjects().stream().anyMatch(Expressions::isWindow);
        return windowed || aggregate.getAggCallList().stream().noneMatch(Overflows::mayWrap)
                ? aggregate
                : new Overflows(aggregate).rewritten();
    }

    /** Converts an exact BIGINT sum to the integer type of the result; leaves other sums alone. */
    static RexNode narrow(RelOptCluster cluster, RexNode sum, RelDataType type) {
        RexBuilder rex = cluster.getRexBuilder();
        return SqlTypeUtil.isIntType(type) && !SqlTypeUtil.isBigint(type)
                ? check(cluster, sum, rex.makeNullLiteral(sqlType(rex, SqlTypeName.DOUBLE)), type)
                : sum;
    }

    private static boolean mayWrap(AggregateCall call) {
        return switch (call.getAggregation().getKind()) {
            case SUM, SUM0 -> SqlTypeUtil.isIntType(call.getType());
            case AVG -> SqlTypeUtil.isBigint(call.getType());
            default -> false;
        };
    }

    private RelNode rewritten() {
        List<RexNode> results =
                new ArrayList<>(Trees.columns(aggregate).subList(0, aggregate.getGroupCount()));
        for (AggregateCall call : aggregate.getAggCallList()) {
            results.add(mayWrap(call) ? checked(call) : add(call));
        }
        RelNode sums =
                LogicalAggregate.create(
                        Trees.project(aggregate.getInput(), inputs),
                        List.of(),
                        aggregate.getGroupSet(),
                        aggregate.getGroupSets(),
                        calls);
        return Trees.conform(sums, results, aggregate.getRowType());
    }

    private RexNode checked(AggregateCall call) {
        RexNode sum = sumAs(call, SqlTypeName.BIGINT);
        if (!SqlTypeUtil.isBigint(call.getType())) {
            return narrow(aggregate.getCluster(), sum, call.getType());
        }
        RexNode checked =
                check(aggregate.getCluster(), sum, sumAs(call, SqlTypeName.DOUBLE), call.getType());
        return call.getAggregation().getKind() == SqlKind.AVG
                ? Expressions.when(
                        rex, rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, checked), add(call))
                : checked;
    }

    private RexNode sumAs(AggregateCall call, SqlTypeName name) {
        RexNode argument = Expressions.cast(rex, inputs.get(call.getArgList().get(0)), name);
        if (!inputs.contains(argument)) {
            inputs.add(argument);
        }
        SqlAggFunction function =
                call.getAggregation().getKind() == SqlKind.AVG
                        ? SqlStdOperatorTable.SUM
                        : call.getAggregation();
        RelDataType type =
                rex.getTypeFactory()
                        .createTypeWithNullability(argument.getType(), call.getType().isNullable());
        return add(
                AggregateCalls.of(function, List.of(inputs.indexOf(argument)), type)
                        .withDistinct(call.isDistinct())
                        .withFilter(call.filterArg));
    }

    private RexNode add(AggregateCall call) {
        calls.add(call);
        return new RexInputRef(aggregate.getGroupCount() + calls.size() - 1, call.getType());
    }

    /** The BIGINT {@code sum}, or an error if it has wrapped or does not fit {@code type}. */
    private static RexNode check(
            RelOptCluster cluster, RexNode sum, RexNode estimate, RelDataType type) {
        RexBuilder rex = cluster.getRexBuilder();
        int bits =
                switch (type.getSqlTypeName()) {
                    case TINYINT -> Byte.SIZE;
                    case SMALLINT -> Short.SIZE;
                    case INTEGER -> Integer.SIZE;
                    default -> Long.SIZE;
                };
        return rex.makeCall(
                sqlType(rex, SqlTypeName.BIGINT),
                BridgingSqlFunction.of(
                        cluster, ContextResolvedFunction.anonymous(new CheckedSum())),
                List.of(sum, estimate, rex.makeExactLiteral(BigDecimal.valueOf(bits))));
    }

    private static RelDataType sqlType(RexBuilder rex, SqlTypeName name) {
        return Expressions.nullable(rex, rex.getTypeFactory().createSqlType(name));
    }
}
