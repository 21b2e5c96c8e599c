package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;

/** Changes the two sides of every test for equality in a tree and in its subqueries. */
final class Equalities extends RexShuttle {
    private static final Set<SqlKind> KINDS =
            Set.of(
                    SqlKind.EQUALS,
                    SqlKind.NOT_EQUALS,
                    SqlKind.IS_DISTINCT_FROM,
                    SqlKind.IS_NOT_DISTINCT_FROM);

    private final RexBuilder rex;
    private final UnaryOperator<Key> change;

    private Equalities(RexBuilder rex, UnaryOperator<Key> change) {
        this.rex = rex;
        this.change = change;
    }

    static RelNode rewrite(RelNode tree, UnaryOperator<Key> change) {
        RelNode node = Trees.withInputs(tree, input -> rewrite(input, change));
        return node instanceof Join || node instanceof Filter || node instanceof Project
                ? node.accept(new Equalities(node.getCluster().getRexBuilder(), change))
                : node;
    }

    @Override
    public RexNode visitCall(RexCall written) {
        RexCall call = (RexCall) super.visitCall(written);
        if (call.isA(SqlKind.SEARCH)
                && SqlTypeUtil.isDecimal(call.getOperands().get(0).getType())) {
            // A list of constants, which Flink would round to one type with the value.
            RexNode listed = RexUtil.expandSearch(rex, null, call);
            RexNode changed = listed.accept(this);
            return changed.equals(listed) ? call : changed;
        }
        if (!call.isA(KINDS)) {
            return call;
        }
        Key sides = new Key(call.getOperands().get(0), call.getOperands().get(1));
        Key changed = change.apply(sides);
        return changed.equals(sides)
                ? call
                : call.clone(call.getType(), List.of(changed.left(), changed.right()));
    }

    @Override
    public RexNode visitSubQuery(RexSubQuery subquery) {
        RelNode rows = rewrite(subquery.rel, change);
        List<RexNode> values = new ArrayList<>(apply(subquery.getOperands()));
        List<RexNode> columns = new ArrayList<>(Trees.columns(rows));
        for (int index = 0; subquery.isA(SqlKind.IN) && index < values.size(); index++) {
            Key changed = change.apply(new Key(values.get(index), columns.get(index)));
            values.set(index, changed.left());
            columns.set(index, changed.right());
        }
        if (!columns.equals(Trees.columns(rows))) {
            rows = Trees.project(rows, columns);
        }
        return rows.equals(subquery.rel) && values.equals(subquery.getOperands())
                ? subquery
                : subquery.clone(rows).clone(subquery.getType(), values);
    }
}
