package io.flinkmpc.sql.planner.trees;

import java.util.List;
import java.util.stream.Collectors;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSyntax;
import org.apache.calcite.util.NlsString;
import org.apache.flink.annotation.Internal;

/** Writes expressions and relations for people to read. */
@Internal
public final class Printer {
    private static final String TYPE_SUFFIX = ":[A-Z].*";

    private final RexBuilder rex;
    private final List<String> columns;

    public Printer(RexBuilder rex, List<String> columns) {
        this.rex = rex;
        this.columns = columns;
    }

    /** A short name for a relation: its table, if it has just one. */
    public static String nameOf(RelNode node) {
        if (node instanceof TableScan scan) {
            List<String> path = scan.getTable().getQualifiedName();
            String name = path.get(path.size() - 1);
            return name.startsWith("*") ? "input" : name;
        }
        if (node instanceof Project || node instanceof Filter) {
            return nameOf(node.getInput(0));
        }
        return node instanceof Values ? "values" : "subquery";
    }

    public String all(List<RexNode> expressions, String separator) {
        boolean bare = expressions.size() == 1 || separator.equals(", ");
        return expressions.stream()
                .map(expression -> bare ? print(expression) : operand(expression))
                .collect(Collectors.joining(separator));
    }

    public String print(RexNode expression) {
        if (expression instanceof RexInputRef column) {
            return columns.get(column.getIndex());
        }
        if (expression instanceof RexLiteral literal) {
            return literal.getValue() instanceof NlsString text
                    ? "'" + text.getValue().replace("'", "''") + "'"
                    : literal.toString().replaceFirst(TYPE_SUFFIX, "");
        }
        if (expression instanceof RexFieldAccess access) {
            return print(access.getReferenceExpr()) + "." + access.getField().getName();
        }
        if (!(expression instanceof RexCall call)) {
            return expression.toString();
        }
        String name = call.getOperator().getName();
        List<RexNode> operands = call.getOperands();
        if (call.isA(SqlKind.SEARCH)) {
            return print(RexUtil.expandSearch(rex, null, call));
        } else if (KeyCalls.isKey(call)) {
            return KeyCalls.nameOf(call) + "(" + print(operands.get(0)) + ")";
        } else if (call.isA(SqlKind.CAST)) {
            return "CAST(" + print(operands.get(0)) + " AS " + call.getType() + ")";
        } else if (isInfix(call)) {
            return all(operands, " " + name + " ");
        } else if (call.getOperator().getSyntax() == SqlSyntax.POSTFIX) {
            return operand(operands.get(0)) + " " + name;
        }
        return name + "(" + all(operands, ", ") + ")";
    }

    private String operand(RexNode expression) {
        boolean bracketed =
                expression instanceof RexCall call
                        && (call.isA(SqlKind.SEARCH)
                                || (isInfix(call)
                                        && !call.isA(SqlKind.COMPARISON)
                                        && !call.isA(SqlKind.LIKE)));
        return bracketed ? "(" + print(expression) + ")" : print(expression);
    }

    private static boolean isInfix(RexCall call) {
        return call.getOperands().size() > 1
                && (call.getOperator().getSyntax() == SqlSyntax.BINARY || call.isA(SqlKind.LIKE));
    }
}
