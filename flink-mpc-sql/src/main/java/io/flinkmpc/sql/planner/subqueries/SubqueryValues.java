package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import io.flinkmpc.sql.rows.AtMostOneRow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.catalog.ContextResolvedFunction;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;

/** Replaces the subqueries in expressions by values that joins add to the outer rows. */
final class SubqueryValues {
    private final OuterRows outer;
    private final OuterRow row;
    private final Marks marks;

    /** Calcite writes a subquery twice for BETWEEN, COALESCE and the like. */
    private final Map<List<Object>, RexNode> joined = new HashMap<>();

    SubqueryValues(OuterRows outer) {
        this.outer = outer;
        this.row = outer.domain().row();
        this.marks = new Marks(outer);
    }

    static boolean areIn(RexNode expression) {
        return RexUtil.SubQueryFinder.find(expression) != null;
    }

    RexNode replace(RexNode expression, Marks.Needed needed) {
        return expression.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitSubQuery(RexSubQuery subquery) {
                        return valueOf(
                                subquery, subquery.equals(expression) ? needed : Marks.Needed.BOTH);
                    }

                    @Override
                    public RexNode visitCall(RexCall call) {
                        return inOperands(
                                call, call.equals(expression) ? needed : Marks.Needed.BOTH);
                    }
                });
    }

    private RexNode inOperands(RexCall call, Marks.Needed needed) {
        if (!areIn(call)) {
            return call;
        }
        List<RexNode> operands = new ArrayList<>();
        for (RexNode operand : call.getOperands()) {
            Marks.Needed below =
                    switch (call.getKind()) {
                        case AND, OR -> needed;
                        case NOT -> needed.negated();
                        case IS_TRUE, IS_NOT_TRUE -> Marks.Needed.TRUE;
                        case IS_FALSE, IS_NOT_FALSE -> Marks.Needed.FALSE;
                        case CASE ->
                                RexUtil.isCasePredicate(call, operands.size())
                                        ? Marks.Needed.TRUE
                                        : Marks.Needed.BOTH;
                        default -> Marks.Needed.BOTH;
                    };
            operands.add(replace(operand, below));
        }
        return call.isA(SqlKind.NOT)
                ? Nodes.not(row.rex(), operands.get(0))
                : call.clone(call.getType(), operands);
    }

    private RexNode valueOf(RexSubQuery subquery, Marks.Needed needed) {
        List<Object> key = List.of(subquery, subquery.isA(SqlKind.IN) ? needed : Marks.Needed.BOTH);
        RexNode value = joined.get(key);
        if (value == null) {
            List<RexNode> operands =
                    subquery.getOperands().stream()
                            .map(e -> replace(e, Marks.Needed.BOTH))
                            .toList();
            value =
                    switch (subquery.getKind()) {
                        case SCALAR_QUERY -> scalar(subquery.rel);
                        case EXISTS, IN, SOME -> marks.of(subquery, operands, needed);
                        default -> throw new NotUnnestable(subquery);
                    };
            if (Trees.isDeterministic(subquery.rel) && RexUtil.isDeterministic(subquery)) {
                joined.put(key, value);
            }
        }
        return value;
    }

    /** Whether the linked columns are known to be unique, as a primary key or a GROUP BY is. */
    private boolean isLinkedByKey(Lifted subquery) {
        ImmutableBitSet linked =
                Expressions.columnsOf(
                        subquery.conditions().stream()
                                .flatMap(condition -> Link.of(row, condition).stream())
                                .filter(link -> !link.nullSafe())
                                .map(Link::inner)
                                .filter(RexInputRef.class::isInstance)
                                .toList());
        RelNode rows = subquery.rows();
        return !linked.isEmpty()
                && Boolean.TRUE.equals(
                        rows.getCluster().getMetadataQuery().areColumnsUnique(rows, linked));
    }

    private RexNode scalar(RelNode tree) {
        Lifted subquery = outer.lift(tree);
        if (subquery.matches() != Lifted.Matches.ANY || isLinkedByKey(subquery)) {
            return outer.join(JoinRelType.LEFT, subquery).get(0);
        }
        List<RexNode> read =
                outer.domain()
                        .parameters()
                        .of(Nodes.concat(subquery.conditions(), subquery.outputs()));
        if (read.isEmpty()) {
            return scalar(
                    Trees.aggregate(
                            tree, 0, List.of(Nodes.oneOf(SqlStdOperatorTable.SINGLE_VALUE, tree))));
        }
        // Several rows are an error only for an outer row that meets them.
        RexBuilder rex = row.rex();
        RelNode totals =
                Trees.aggregate(
                        tree,
                        0,
                        List.of(Nodes.count(rex), Nodes.oneOf(SqlStdOperatorTable.MIN, tree)));
        List<RexNode> both = outer.join(JoinRelType.LEFT, outer.lift(totals));
        RexNode checked =
                rex.makeCall(
                        rex.getTypeFactory().createSqlType(SqlTypeName.BOOLEAN),
                        BridgingSqlFunction.of(
                                tree.getCluster(),
                                ContextResolvedFunction.anonymous(new AtMostOneRow())),
                        List.of(both.get(0), row.toInputs(read.get(0))));
        return Expressions.when(rex, checked, both.get(1));
    }
}
