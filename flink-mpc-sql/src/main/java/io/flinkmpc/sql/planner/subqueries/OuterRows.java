package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;

/** The rows of an outer query, while its subqueries are joined to them one by one. */
final class OuterRows {
    private final OuterRow row;
    private final Domain domain;

    private RelNode rows;

    /** The rows before any subquery added columns. Most domains need no more. */
    private RelNode plain;

    private boolean computesTwice;

    OuterRows(RelNode input, OuterRow row) {
        this.row = row;
        this.rows = input;
        this.plain = input;
        this.domain = new Domain(row, input.getCluster(), this::valuesOf);
    }

    Domain domain() {
        return domain;
    }

    Lifted lift(RelNode subquery) {
        return new Lifting(domain).lift(subquery);
    }

    /** Notes that some tree is now in the result twice. */
    void computeTwice() {
        computesTwice = true;
    }

    private RelNode valuesOf(List<RexNode> values) {
        computeTwice();
        boolean narrow = Trees.allColumns(plain).contains(Expressions.columnsOf(values));
        return Repeatable.valuesOf(narrow ? plain : rows, values);
    }

    /** An expression that is safe to write twice: a random one becomes a column. */
    RexNode once(RexNode value) {
        if (RexUtil.isDeterministic(value)) {
            return value;
        }
        int width = width();
        rows = Nodes.append(rows, List.of(value), "value");
        return row.rex().makeInputRef(rows, width);
    }

    void filter(List<RexNode> conditions) {
        narrowTo(Trees.filter(rows, conditions));
    }

    /** Keeps the rows that have a match, or with ANTI those that have none. */
    void filter(JoinRelType type, Lifted subquery) {
        narrowTo(Nodes.join(type, rows, subquery.rows(), on(subquery)));
    }

    private void narrowTo(RelNode fewer) {
        // A domain that held an earlier one would double the tree with each subquery.
        plain = plain.equals(rows) && !computesTwice ? fewer : plain;
        rows = fewer;
    }

    /** Makes an inner or a left join, and returns the subquery's columns as expressions over it. */
    List<RexNode> join(JoinRelType type, Lifted written) {
        boolean total = written.matches() == Lifted.Matches.ONE_OR_NULLS;
        Lifted subquery = type == JoinRelType.LEFT && !total ? written.nullExtended() : written;
        int width = width();
        rows = Nodes.join(total ? JoinRelType.LEFT : type, rows, subquery.rows(), on(subquery));
        List<RexNode> columns = Nodes.columnsFrom(rows, width);
        UnaryOperator<RexNode> joined = e -> row.toInputs(Nodes.over(e, columns));
        List<RexNode> having = subquery.having().stream().map(joined).toList();
        List<RexNode> outputs = subquery.outputs().stream().map(joined).toList();
        if (type == JoinRelType.INNER || having.isEmpty()) {
            rows = Trees.filter(rows, having);
            return outputs;
        }
        RexNode present = RexUtil.composeConjunction(row.rex(), having);
        return outputs.stream().map(e -> Expressions.when(row.rex(), present, e)).toList();
    }

    private List<RexNode> on(Lifted subquery) {
        return Nodes.shifted(subquery.conditions(), width()).stream().map(row::toInputs).toList();
    }

    private int width() {
        return rows.getRowType().getFieldCount();
    }

    /** The result: some expressions over the rows, with the given names and types. */
    RelNode project(List<RexNode> values, RelDataType type) {
        RelNode result =
                values.equals(Trees.columns(rows))
                        ? Trees.conform(rows, type)
                        : Trees.conform(rows, values, type);
        return computesTwice ? Repeatable.withoutTies(result) : result;
    }
}
