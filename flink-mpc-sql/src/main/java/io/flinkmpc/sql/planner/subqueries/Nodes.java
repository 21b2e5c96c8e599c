package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.keys.AggregateCalls;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;

/** Makes the nodes and expressions that unnesting needs, without simplifying them. */
final class Nodes {
    private Nodes() {}

    static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
        return Stream.<T>concat(first.stream(), second.stream()).toList();
    }

    /** An expression with each input column replaced by the value at its position. */
    static RexNode over(RexNode expression, List<RexNode> values) {
        return Expressions.substitute(expression, column -> values.get(column.getIndex()));
    }

    static List<RexNode> over(List<RexNode> expressions, List<RexNode> values) {
        return expressions.stream().map(e -> over(e, values)).toList();
    }

    static List<RexNode> shifted(List<RexNode> expressions, int offset) {
        return expressions.stream().map(e -> RexUtil.shift(e, offset)).toList();
    }

    static List<RexNode> columnsFrom(RelNode node, int first) {
        List<RexNode> columns = Trees.columns(node);
        return columns.subList(first, columns.size());
    }

    /** A projection in which plain columns keep their names, and all others get the given one. */
    static RelNode project(RelNode input, List<RexNode> values, String name) {
        List<String> own = input.getRowType().getFieldNames();
        return Trees.project(
                input,
                values,
                values.stream()
                        .map(
                                e ->
                                        e instanceof RexInputRef column
                                                ? own.get(column.getIndex())
                                                : name)
                        .toList());
    }

    static RelNode append(RelNode input, List<RexNode> values, String name) {
        return values.isEmpty()
                ? input
                : project(input, concat(Trees.columns(input), values), name);
    }

    static RelNode distinct(RelNode input) {
        return Trees.aggregate(input, input.getRowType().getFieldCount(), List.of());
    }

    static RelNode join(JoinRelType type, RelNode left, RelNode right, List<RexNode> on) {
        RexNode condition = RexUtil.composeConjunction(left.getCluster().getRexBuilder(), on);
        return LogicalJoin.create(left, right, List.of(), condition, Set.of(), type);
    }

    /** A full join, made of the left join and of the right rows that have no match. */
    static RelNode fullJoin(RelNode leftJoin, RelNode unmatched, RelDataType type) {
        RexBuilder rex = leftJoin.getCluster().getRexBuilder();
        List<RexNode> right = Trees.columns(unmatched);
        List<RexLiteral> nulls =
                RelOptUtil.getFieldTypeList(type)
                        .subList(0, type.getFieldCount() - right.size())
                        .stream()
                        .map(rex::makeNullLiteral)
                        .toList();
        RelNode nullExtended = Trees.conform(unmatched, concat(nulls, right), type);
        return Repeatable.withoutTies(
                LogicalUnion.create(List.of(Trees.conform(leftJoin, type), nullExtended), true));
    }

    static RexNode not(RexBuilder rex, RexNode condition) {
        return condition.isA(SqlKind.IS_NOT_NULL)
                ? rex.makeCall(SqlStdOperatorTable.IS_NULL, ((RexCall) condition).getOperands())
                : rex.makeCall(SqlStdOperatorTable.NOT, condition);
    }

    /** COUNT of some columns, or of the rows if there are none. */
    static AggregateCall count(RexBuilder rex, Integer... columns) {
        return AggregateCalls.of(
                SqlStdOperatorTable.COUNT,
                List.of(columns),
                rex.getTypeFactory().createSqlType(SqlTypeName.BIGINT));
    }

    /** A call, such as MIN, that gives one of the values in a tree's first column. */
    static AggregateCall oneOf(SqlAggFunction function, RelNode tree) {
        RelDataType type = Trees.columns(tree).get(0).getType();
        return AggregateCalls.of(
                function,
                List.of(0),
                Expressions.nullable(tree.getCluster().getRexBuilder(), type));
    }
}
