package io.flinkmpc.sql.planner.subqueries;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.DelegatingScope;
import org.apache.calcite.sql.validate.ListScope;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.apache.flink.annotation.Internal;

/**
 * Notes, while a statement becomes a tree, how many subqueries lie between a column and the query
 * that it belongs to. Calcite's tree does not say so, and where a table is in two nested queries,
 * nothing else does. The note is a last field in the variable's type, and is made only in a
 * subquery of a subquery.
 */
@Internal
public final class OuterReferences {
    private static final String NOTE = "$levels";

    private record Query(SqlRexContext context, SqlValidatorScope scope) {}

    /** The queries whose subqueries are being converted, the innermost first. */
    private final Deque<Query> enclosing = new ArrayDeque<>();

    @Nullable private SqlNode converting;

    /** For {@code convertExtendedExpression}: null where Calcite is to convert the node itself. */
    @Nullable
    @SuppressWarnings("ReferenceEquality") // Calcite asks again for the node that it is handed.
    public RexNode convert(SqlNode node, SqlRexContext context, SqlValidatorScope scope) {
        Query query = new Query(context, scope);
        if (node == converting) {
            converting = null;
            return null;
        } else if (node instanceof SqlIdentifier name && !enclosing.isEmpty()) {
            return noted(byCalcite(node, query), name, query);
        } else if (!hasSubquery(node)) {
            return null;
        }
        enclosing.push(query);
        try {
            return byCalcite(node, query);
        } finally {
            enclosing.pop();
        }
    }

    private static boolean hasSubquery(SqlNode node) {
        return node instanceof SqlCall call
                && call.getOperandList().stream()
                        .anyMatch(operand -> operand != null && operand.isA(SqlKind.QUERY));
    }

    private RexNode byCalcite(SqlNode node, Query query) {
        converting = node;
        return query.context.convertExpression(node);
    }

    private RexNode noted(RexNode value, SqlIdentifier name, Query query) {
        if (!(value instanceof RexFieldAccess access)) {
            return value;
        }
        RexBuilder rex = query.context.getRexBuilder();
        RexNode row = access.getReferenceExpr();
        if (row instanceof RexCorrelVariable variable) {
            int levels = levels(name, query);
            RelDataType noted =
                    rex.getTypeFactory()
                            .builder()
                            .addAll(variable.getType().getFieldList())
                            .add(NOTE + levels, SqlTypeName.BOOLEAN)
                            .build();
            row = levels == 0 || enclosing.size() < 2 ? row : rex.makeCorrel(noted, variable.id);
        } else {
            row = noted(row, name, query);
        }
        return rex.makeFieldAccess(row, access.getField().getIndex());
    }

    /** Zero if no subquery's parent has the column: it is then one to the left of a LATERAL. */
    private int levels(SqlIdentifier name, Query query) {
        SqlValidatorScope.ResolvedImpl found = new SqlValidatorScope.ResolvedImpl();
        query.scope.resolve(
                query.scope.fullyQualify(name).prefix(),
                query.context.getValidator().getCatalogReader().nameMatcher(),
                false,
                found);
        return enclosing.stream()
                        .distinct()
                        .filter(outer -> !outer.equals(query))
                        .map(outer -> tablesOf(outer.scope))
                        .toList()
                        .indexOf(found.only().scope)
                + 1;
    }

    private static SqlValidatorScope tablesOf(SqlValidatorScope scope) {
        return scope instanceof DelegatingScope inner && !(scope instanceof ListScope)
                ? tablesOf(inner.getParent())
                : scope;
    }

    /** The number that has been noted for a variable, or 0. */
    static int levelsOf(RexCorrelVariable variable) {
        List<String> names = variable.getType().getFieldNames();
        String last = names.get(names.size() - 1);
        return last.matches("\\" + NOTE + "\\d+")
                ? Integer.parseInt(last.substring(NOTE.length()))
                : 0;
    }

    /** The fields of a variable, without the note. */
    static List<RelDataTypeField> fieldsOf(RexCorrelVariable variable) {
        List<RelDataTypeField> fields = variable.getType().getFieldList();
        return fields.subList(0, fields.size() - Integer.signum(levelsOf(variable)));
    }
}
