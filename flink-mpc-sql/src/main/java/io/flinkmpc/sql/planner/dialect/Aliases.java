package io.flinkmpc.sql.planner.dialect;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/**
 * The aliases of a select list in its WHERE, GROUP BY and HAVING. A name is taken as one only after
 * the validator has refused it as a column. Calcite's own switch prefers the alias, which would
 * change what {@code SELECT UPPER(x) AS x ... GROUP BY x} means.
 */
final class Aliases {
    private final Set<Place> possible = new HashSet<>();
    private final Set<Place> taken = new HashSet<>();

    /** Takes the name at a place as an alias from now on. Returns false if that changes nothing. */
    boolean take(Predicate<Place> place) {
        return possible.stream().filter(place).findFirst().map(taken::add).orElse(false);
    }

    /** Puts the expressions in place of the names that have been taken. */
    void expand(SqlSelect select) {
        Syntax.replaceClauses(select, clause -> expand(clause, select));
    }

    private SqlNode expand(SqlNode node, SqlSelect select) {
        if (node instanceof SqlIdentifier name && name.isSimple()) {
            Optional<SqlNode> meant =
                    item(select, name.getSimple()::equals)
                            .or(() -> item(select, name.getSimple()::equalsIgnoreCase));
            meant.ifPresent(unused -> possible.add(Place.of(name)));
            return meant.filter(unused -> taken.contains(Place.of(name))).orElse(name);
        }
        if (!node.isA(SqlKind.QUERY)) {
            Syntax.replaceChildren(node, child -> expand(child, select));
        }
        return node;
    }

    /** The one expression that has such an alias. */
    private static Optional<SqlNode> item(SqlSelect select, Predicate<String> alias) {
        List<SqlNode> items =
                select.getSelectList().getList().stream()
                        .filter(item -> item.getKind() == SqlKind.AS)
                        .map(item -> ((SqlCall) item).getOperandList())
                        .filter(parts -> alias.test(((SqlIdentifier) parts.get(1)).getSimple()))
                        .map(parts -> parts.get(0))
                        .toList();
        return items.size() == 1 ? Optional.of(notAPosition(items.get(0))) : Optional.empty();
    }

    private static SqlNode notAPosition(SqlNode item) {
        return item instanceof SqlNumericLiteral
                ? SqlStdOperatorTable.UNARY_PLUS.createCall(item.getParserPosition(), item)
                : item;
    }
}
