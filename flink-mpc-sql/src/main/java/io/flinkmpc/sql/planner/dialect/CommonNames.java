package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.sql.JoinType;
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

/**
 * Lets the column that USING or NATURAL makes of several be named without a table. Calcite calls
 * that ambiguous after NATURAL, and in WHERE. A name is qualified only once it has been refused.
 */
final class CommonNames {
    private record Use(SqlIdentifier name, SqlJoin from) {}

    /** The tables whose first value that is not NULL a name stands for. */
    private final Map<Place, List<String>> qualifiers = new HashMap<>();

    private final List<Use> uses = new ArrayList<>();

    /** How many names have been qualified so far. */
    int count() {
        return qualifiers.size();
    }

    /** Qualifies those names in a new syntax tree. */
    void rewrite(SqlNode statement) {
        uses.clear();
        Syntax.forEach(
                statement,
                node -> {
                    if (node instanceof SqlSelect select
                            && select.getFrom() instanceof SqlJoin from) {
                        Syntax.replaceChildren(
                                select.getSelectList(), item -> keepingName(item, from));
                        Syntax.replaceClauses(select, clause -> qualified(clause, from));
                    }
                });
    }

    private SqlNode keepingName(SqlNode item, SqlJoin from) {
        SqlNode changed = qualified(item, from);
        return item instanceof SqlIdentifier name && changed instanceof SqlCall
                ? FromItems.as(changed, name.getSimple())
                : changed;
    }

    private SqlNode qualified(SqlNode node, SqlJoin from) {
        if (node instanceof SqlIdentifier name && name.isSimple()) {
            uses.add(new Use(name, from));
            SqlParserPos at = name.getParserPosition();
            List<SqlNode> columns =
                    qualifiers.getOrDefault(Place.of(name), List.of()).stream()
                            .<SqlNode>map(
                                    table ->
                                            new SqlIdentifier(List.of(table, name.getSimple()), at))
                            .toList();
            if (columns.size() > 1) {
                return SqlStdOperatorTable.COALESCE.createCall(at, columns);
            }
            return columns.isEmpty() ? name : columns.get(0);
        }
        if (!node.isA(SqlKind.QUERY)) {
            Syntax.replaceChildren(node, child -> qualified(child, from));
        }
        return node;
    }

    /** Looks at a name of the latest tree that the validator has found ambiguous. */
    void learn(SqlValidator validator, Place refused) {
        for (Use use : uses) {
            if (Place.of(use.name()).equals(refused)) {
                tablesOf(use.from(), use.name().getSimple(), validator)
                        .filter(tables -> !tables.isEmpty())
                        .ifPresent(tables -> qualifiers.put(refused, tables));
            }
        }
    }

    /** Empty if the name is ambiguous indeed. */
    private static Optional<List<String>> tablesOf(
            SqlNode from, String name, SqlValidator validator) {
        if (!(from instanceof SqlJoin join)) {
            return FromItems.has(validator, from, name)
                    ? FromItems.aliasOf(from).map(List::of)
                    : Optional.of(List.of());
        }
        Optional<List<String>> left = tablesOf(join.getLeft(), name, validator);
        Optional<List<String>> right = tablesOf(join.getRight(), name, validator);
        if (left.isEmpty() || right.isEmpty()) {
            return Optional.empty();
        }
        List<String> both = new ArrayList<>(left.get());
        both.addAll(right.get());
        if (left.get().isEmpty() || right.get().isEmpty()) {
            return Optional.of(both);
        }
        boolean shared =
                join.isNatural()
                        || (join.getCondition() instanceof SqlNodeList names
                                && SqlIdentifier.simpleNames(names).contains(name));
        if (!shared) {
            return Optional.empty();
        }
        return join.getJoinType() == JoinType.FULL
                ? Optional.of(both)
                : join.getJoinType() == JoinType.RIGHT ? right : left;
    }
}
