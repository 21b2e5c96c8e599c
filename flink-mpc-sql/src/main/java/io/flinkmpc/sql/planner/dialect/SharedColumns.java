package io.flinkmpc.sql.planner.dialect;

import io.flinkmpc.sql.bridge.InferredTables;
import io.flinkmpc.sql.planner.keys.SpelledKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;

/**
 * Gives one type to the column that USING or NATURAL makes of two. A DATE that meets a TIMESTAMP
 * becomes one. A value that meets a text becomes a text, as in a rule, if the query shows that
 * column. One validation finds the tables to convert, and the next sees them converted.
 */
final class SharedColumns {
    /** Such a join as it was written, since validation expands the select list. */
    private record Use(SqlJoin join, List<String> named, boolean star) {}

    /** A table's columns, and the types that some of them are to have. */
    private record Conversion(List<String> columns, Map<String, RelDataType> types) {}

    private final Map<Place, Conversion> conversions = new HashMap<>();
    private final List<Use> uses = new ArrayList<>();

    /** How many columns have been found so far. */
    int count() {
        return conversions.values().stream().mapToInt(table -> table.types().size()).sum();
    }

    /** Converts the tables that have been found, in a new syntax tree. */
    void rewrite(SqlNode statement) {
        uses.clear();
        Syntax.rewrite(
                statement,
                node -> {
                    if (node instanceof SqlSelect select && select.getFrom() != null) {
                        select.setFrom(converted(select.getFrom(), select));
                    }
                    return node;
                });
    }

    private SqlNode converted(SqlNode from, SqlSelect select) {
        if (from instanceof SqlJoin join) {
            join.setLeft(converted(join.getLeft(), select));
            join.setRight(converted(join.getRight(), select));
            if (join.isNatural() || join.getCondition() instanceof SqlNodeList) {
                uses.add(useOf(join, select));
            }
            return join;
        }
        Conversion conversion = conversions.get(Place.of(from));
        if (conversion == null) {
            return from;
        }
        SqlParserPos at = from.getParserPosition();
        List<SqlNode> items = new ArrayList<>();
        for (String name : conversion.columns()) {
            SqlNode column = new SqlIdentifier(name, at);
            RelDataType type = conversion.types().get(name);
            if (type != null
                    && SqlTypeUtil.isCharacter(type)
                    && type.getPrecision() != InferredTables.ZONED_LENGTH) {
                column = SpelledKeys.SPELLING.createCall(at, column);
            } else if (type != null) {
                column =
                        SqlStdOperatorTable.CAST.createCall(
                                at, column, SqlTypeUtil.convertTypeToSpec(type));
            }
            items.add(FromItems.as(column, name));
        }
        SqlNode table = FromItems.select(items, from, null);
        return FromItems.aliasOf(from).map(alias -> FromItems.as(table, alias)).orElse(table);
    }

    private static Use useOf(SqlJoin join, SqlSelect select) {
        List<String> named = new ArrayList<>();
        Syntax.forEach(
                select.getSelectList(),
                node -> {
                    if (node instanceof SqlIdentifier name && name.isSimple()) {
                        named.add(name.getSimple());
                    }
                });
        boolean star =
                select.getSelectList().stream()
                        .anyMatch(
                                item ->
                                        item instanceof SqlIdentifier all
                                                && all.isStar()
                                                && all.names.size() == 1);
        return new Use(join, named, star);
    }

    /** Looks at the types in the latest tree, whose validation may have failed. */
    void learn(SqlValidator validator) {
        for (Use use : uses) {
            for (SqlNode left : FromItems.of(use.join().getLeft())) {
                for (SqlNode right : FromItems.of(use.join().getRight())) {
                    Optional<RelDataType> first = rowType(validator, left);
                    Optional<RelDataType> second = rowType(validator, right);
                    if (first.isPresent() && second.isPresent()) {
                        learn(use, left, first.get(), second.get());
                        learn(use, right, second.get(), first.get());
                    }
                }
            }
        }
    }

    private void learn(Use use, SqlNode table, RelDataType own, RelDataType other) {
        for (RelDataTypeField column : own.getFieldList()) {
            RelDataTypeField partner = other.getField(column.getName(), true, false);
            boolean shared =
                    !(use.join().getCondition() instanceof SqlNodeList names)
                            || SqlIdentifier.simpleNames(names).contains(column.getName());
            if (partner != null && shared && givesWay(use, column, partner.getType())) {
                conversions
                        .computeIfAbsent(
                                Place.of(table),
                                unused ->
                                        new Conversion(own.getFieldNames(), new LinkedHashMap<>()))
                        .types()
                        .putIfAbsent(column.getName(), partner.getType());
            }
        }
    }

    private static boolean givesWay(Use use, RelDataTypeField column, RelDataType other) {
        RelDataType type = column.getType();
        if (type.getSqlTypeName() == SqlTypeName.DATE
                && other.getSqlTypeName() == SqlTypeName.TIMESTAMP) {
            return true;
        }
        // For a star Calcite casts the text, which is safe where it has matched an integer.
        boolean castFits =
                SqlTypeUtil.isIntType(type) && use.join().getJoinType() == JoinType.INNER;
        return SqlTypeUtil.isCharacter(other)
                && !SqlTypeUtil.isCharacter(type)
                && (use.named().contains(column.getName()) || (use.star() && !castFits));
    }

    /** Empty if the table is wrong, which the validation has reported or will report. */
    private static Optional<RelDataType> rowType(SqlValidator validator, SqlNode table) {
        try {
            return Optional.ofNullable(validator.getNamespace(table))
                    .map(SqlValidatorNamespace::getRowType);
        } catch (RuntimeException | AssertionError e) {
            return Optional.empty();
        }
    }
}
