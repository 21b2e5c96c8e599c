package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;

/** Takes a FROM apart, and builds subqueries for one. */
final class FromItems {
    private FromItems() {}

    /** The tables and subqueries that are joined. */
    static List<SqlNode> of(SqlNode from) {
        if (!(from instanceof SqlJoin join)) {
            return List.of(from);
        }
        List<SqlNode> tables = new ArrayList<>(of(join.getLeft()));
        tables.addAll(of(join.getRight()));
        return tables;
    }

    /** The name that qualifies an item's columns, if it has one. */
    static Optional<String> aliasOf(SqlNode table) {
        SqlNode name = table.getKind() == SqlKind.AS ? ((SqlCall) table).operand(1) : table;
        return name instanceof SqlIdentifier path
                ? Optional.of(path.names.get(path.names.size() - 1))
                : Optional.empty();
    }

    /** Whether an item that has been validated has a column. */
    static boolean has(SqlValidator validator, SqlNode table, String column) {
        SqlValidatorNamespace columns = validator.getNamespace(table);
        return columns != null && columns.getRowType().getFieldNames().contains(column);
    }

    static SqlNode as(SqlNode node, String alias) {
        SqlParserPos at = node.getParserPosition();
        return SqlStdOperatorTable.AS.createCall(at, node, new SqlIdentifier(alias, at));
    }

    static SqlSelect select(List<SqlNode> items, SqlNode from, @Nullable SqlNode where) {
        SqlParserPos at = from.getParserPosition();
        SqlNodeList list = new SqlNodeList(items, at);
        return new SqlSelect(at, null, list, from, where, null, null, null, null, null, null, null);
    }
}
