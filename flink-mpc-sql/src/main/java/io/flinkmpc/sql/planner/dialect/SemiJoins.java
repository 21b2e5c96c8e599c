package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlValidator;

/** Turns SEMI JOIN into EXISTS and ANTI JOIN into NOT EXISTS, in one syntax tree. */
final class SemiJoins {
    /** A semi- or anti-join. One that is {@code right} keeps the rows of its right side. */
    record Kind(boolean anti, boolean right) {}

    /** A name in a join's condition that names no table, and the tables of the two sides. */
    private record Unqualified(SqlIdentifier name, List<SqlNode> kept, List<SqlNode> tested) {}

    private final Map<Place, Kind> pending;
    private final List<Unqualified> unqualified = new ArrayList<>();

    /** Takes the joins by the places of their keywords. */
    SemiJoins(Map<Place, Kind> joins) {
        this.pending = new HashMap<>(joins);
    }

    void rewrite(SqlNode statement) {
        Syntax.rewrite(
                statement,
                node -> {
                    if (node instanceof SqlSelect select && select.getFrom() != null) {
                        select.setFrom(without(select.getFrom(), select));
                    }
                    return node;
                });
        for (Map.Entry<Place, Kind> join : pending.entrySet()) {
            throw refuse(join.getKey(), join.getValue(), "cannot stand here");
        }
    }

    /**
     * In EXISTS a column of the inner table would hide the other, where a join refuses the name.
     */
    void checkNames(SqlValidator validator) {
        for (Unqualified use : unqualified) {
            String name = use.name().getSimple();
            if (has(validator, use.kept(), name) && has(validator, use.tested(), name)) {
                throw Place.of(use.name()).refuse("Column '" + name + "' is ambiguous");
            }
        }
    }

    private static boolean has(SqlValidator validator, List<SqlNode> tables, String column) {
        return tables.stream().anyMatch(table -> FromItems.has(validator, table, column));
    }

    /**
     * A part of FROM without such joins.
     *
     * @param select whose WHERE can take their tests, or null under an outer join that adds NULLs
     */
    private SqlNode without(SqlNode from, @Nullable SqlSelect select) {
        if (!(from instanceof SqlJoin join)) {
            return from;
        }
        Place place = Place.of(join.getJoinTypeNode());
        Kind kind = pending.remove(place);
        JoinType type = join.getJoinType();
        boolean dropsLeft = kind != null && kind.right();
        boolean dropsRight = kind != null && !kind.right();
        join.setLeft(
                without(
                        join.getLeft(),
                        dropsLeft || type == JoinType.RIGHT || type == JoinType.FULL
                                ? null
                                : select));
        join.setRight(
                without(
                        join.getRight(),
                        dropsRight || type == JoinType.LEFT || type == JoinType.FULL
                                ? null
                                : select));
        if (kind == null) {
            return join;
        }
        SqlNode kept = kind.right() ? join.getRight() : join.getLeft();
        SqlNode test = test(join, kind, kept, kind.right() ? join.getLeft() : join.getRight());
        SqlParserPos at = join.getParserPosition();
        Optional<String> alias = FromItems.aliasOf(kept);
        if (alias.isPresent()) {
            return FromItems.as(
                    FromItems.select(List.of(SqlIdentifier.star(at)), kept, test), alias.get());
        }
        if (select == null) {
            throw refuse(place, kind, "of several tables cannot stand under an outer join");
        }
        SqlNode where = select.getWhere();
        select.setWhere(where == null ? test : SqlStdOperatorTable.AND.createCall(at, where, test));
        return kept;
    }

    private SqlNode test(SqlJoin join, Kind kind, SqlNode kept, SqlNode tested) {
        SqlNode condition = join.getCondition();
        Place place = Place.of(join.getJoinTypeNode());
        if (condition == null || join.isNatural()) {
            throw refuse(place, kind, "needs ON or USING");
        }
        SqlParserPos at = join.getParserPosition();
        SqlSelect matches;
        if (condition instanceof SqlNodeList columns) {
            matches = using(columns, tested);
        } else {
            for (SqlNode table : FromItems.of(tested)) {
                Optional<String> alias = FromItems.aliasOf(table);
                if (alias.isPresent()
                        && FromItems.of(kept).stream()
                                .map(FromItems::aliasOf)
                                .anyMatch(alias::equals)) {
                    throw Place.of(table).refuse("Duplicate relation name '" + alias.get() + "'");
                }
            }
            noteUnqualified(condition, FromItems.of(kept), FromItems.of(tested));
            matches =
                    FromItems.select(
                            List.of(SqlLiteral.createBoolean(true, at)), tested, condition);
        }
        SqlNode exists = SqlStdOperatorTable.EXISTS.createCall(at, matches);
        return kind.anti() ? SqlStdOperatorTable.NOT.createCall(at, exists) : exists;
    }

    /** The tested side's columns are renamed, so that the plain names are the kept side's. */
    private static SqlSelect using(SqlNodeList columns, SqlNode tested) {
        SqlParserPos at = columns.getParserPosition();
        List<SqlNode> renamed = new ArrayList<>();
        SqlNode condition = SqlLiteral.createBoolean(true, at);
        for (SqlNode column : columns) {
            SqlParserPos place = column.getParserPosition();
            String name = ((SqlIdentifier) column).getSimple();
            renamed.add(
                    FromItems.as(
                            new SqlIdentifier(
                                    List.of("$tested", name), null, place, List.of(place, place)),
                            "$" + name));
            SqlNode equal =
                    SqlStdOperatorTable.EQUALS.createCall(
                            at, new SqlIdentifier("$" + name, place), column);
            condition = SqlStdOperatorTable.AND.createCall(at, condition, equal);
        }
        SqlNode all =
                FromItems.as(
                        FromItems.select(List.of(SqlIdentifier.star(at)), tested, null), "$tested");
        return FromItems.select(
                List.of(SqlLiteral.createBoolean(true, at)),
                FromItems.select(renamed, all, null),
                condition);
    }

    private void noteUnqualified(@Nullable SqlNode node, List<SqlNode> kept, List<SqlNode> tested) {
        if (node instanceof SqlIdentifier name && name.isSimple()) {
            unqualified.add(new Unqualified(name, kept, tested));
        } else if (node != null && !node.isA(SqlKind.QUERY)) {
            Syntax.children(node).forEach(child -> noteUnqualified(child, kept, tested));
        }
    }

    private static RuntimeException refuse(Place place, Kind kind, String problem) {
        return place.refuse(
                kind.anti()
                        ? "ANTI JOIN " + problem + ": write WHERE NOT EXISTS (...)"
                        : "SEMI JOIN " + problem + ": write WHERE EXISTS (...)");
    }
}
