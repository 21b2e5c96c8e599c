package io.flinkmpc.sql.planner;

import java.util.ArrayList;
import java.util.List;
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
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;

/** Makes each equality between a text column and a column of another type compare texts. */
final class TextKeys extends RexShuttle {
    private final RexBuilder rex;

    private TextKeys(RexBuilder rex) {
        this.rex = rex;
    }

    static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, TextKeys::apply);
        return node instanceof Join || node instanceof Filter || node instanceof Project
                ? node.accept(new TextKeys(node.getCluster().getRexBuilder()))
                : node;
    }

    @Override
    public RexNode visitCall(RexCall call) {
        List<RexNode> sides = call.getOperands();
        return call.isA(SqlKind.EQUALS) && areMixed(sides.get(0), sides.get(1))
                ? call.clone(call.getType(), sides.stream().map(this::asText).toList())
                : super.visitCall(call);
    }

    @Override
    public RexNode visitSubQuery(RexSubQuery subquery) {
        RelNode rows = apply(subquery.rel);
        List<RexNode> values = new ArrayList<>(subquery.getOperands());
        List<RexNode> columns = new ArrayList<>(Trees.columns(rows));
        for (int index = 0; subquery.isA(SqlKind.IN) && index < values.size(); index++) {
            if (areMixed(values.get(index), columns.get(index))) {
                values.set(index, asText(values.get(index)));
                columns.set(index, asText(columns.get(index)));
            }
        }
        if (!columns.equals(Trees.columns(rows))) {
            rows = Trees.project(rows, columns);
        }
        return subquery.clone(rows).clone(subquery.getType(), values);
    }

    private static boolean areMixed(RexNode left, RexNode right) {
        return !isLiteral(left)
                && !isLiteral(right)
                && SqlTypeUtil.isCharacter(left.getType())
                        != SqlTypeUtil.isCharacter(right.getType());
    }

    private static boolean isLiteral(RexNode value) {
        return RexUtil.isConstant(value) && !RexUtil.containsCorrelation(value);
    }

    private RexNode asText(RexNode value) {
        return SqlTypeUtil.isCharacter(value.getType())
                ? value
                : Expressions.cast(rex, value, SqlTypeName.VARCHAR);
    }
}
