package io.flinkmpc.sql.planner.dialect;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import javax.annotation.Nullable;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;

/** Walks syntax trees. They are changed in place: Flink's statements cannot all be copied. */
final class Syntax {
    private Syntax() {}

    /** The parts of a node. An optional one that is absent is null. */
    static List<SqlNode> children(@Nullable SqlNode node) {
        if (node instanceof SqlCall call) {
            return call.getOperandList();
        }
        return node instanceof SqlNodeList list ? list.getList() : List.of();
    }

    /** Replaces nodes, the inner ones first. Only expressions may be replaced. */
    static SqlNode rewrite(SqlNode node, UnaryOperator<SqlNode> change) {
        replaceChildren(node, child -> rewrite(child, change));
        return change.apply(node);
    }

    @SuppressWarnings("ReferenceEquality") // A node that stays must not be set again.
    static void replaceChildren(SqlNode node, UnaryOperator<SqlNode> change) {
        List<SqlNode> children = children(node);
        for (int index = 0; index < children.size(); index++) {
            SqlNode child = children.get(index);
            SqlNode changed = child == null ? null : change.apply(child);
            if (changed != child && node instanceof SqlCall call) {
                call.setOperand(index, changed);
            } else if (changed != child) {
                ((SqlNodeList) node).set(index, changed);
            }
        }
    }

    /** Changes the WHERE, GROUP BY and HAVING of a query. */
    static void replaceClauses(SqlSelect select, UnaryOperator<SqlNode> change) {
        if (select.getWhere() != null) {
            select.setWhere(change.apply(select.getWhere()));
        }
        if (select.getGroup() != null) {
            replaceChildren(select.getGroup(), change);
        }
        if (select.getHaving() != null) {
            select.setHaving(change.apply(select.getHaving()));
        }
    }

    static void forEach(@Nullable SqlNode node, Consumer<SqlNode> action) {
        if (node != null) {
            action.accept(node);
            children(node).forEach(child -> forEach(child, action));
        }
    }
}
