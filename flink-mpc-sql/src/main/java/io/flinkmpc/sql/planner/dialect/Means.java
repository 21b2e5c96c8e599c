package io.flinkmpc.sql.planner.dialect;

import io.flinkmpc.sql.planner.keys.InferredScans;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCallBinding;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.fun.SqlAvgAggFunction;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlValidatorTable;
import org.apache.flink.table.types.logical.DecimalType;

/**
 * Makes AVG of integers the true mean where they come from inferred tables, whose user never chose
 * an integer type. One validation finds those calls, and the next sees each as an exact sum divided
 * by a count.
 */
final class Means {
    private final Supplier<RelOptTable.ToRelContext> context;
    private final Set<Place> found = new HashSet<>();

    Means(Supplier<RelOptTable.ToRelContext> context) {
        this.context = context;
    }

    /** How many calls have been found so far. */
    int count() {
        return found.size();
    }

    /** The operator to validate with in place of one of Flink's. */
    SqlOperator watch(SqlOperator operator) {
        return operator.equals(SqlStdOperatorTable.AVG) ? new Watched() : operator;
    }

    /** Replaces the calls that have been found, each with its FILTER and OVER. */
    SqlNode rewrite(SqlNode node) {
        SqlNode core = node;
        while (core.getKind() == SqlKind.OVER || core.getKind() == SqlKind.FILTER) {
            core = ((SqlCall) core).operand(0);
        }
        if (!(core instanceof SqlBasicCall mean
                && mean.getOperator().isName("AVG", false)
                && found.contains(Place.of(mean)))) {
            Syntax.replaceChildren(node, this::rewrite);
            return node;
        }
        SqlNode argument = rewrite(mean.operand(0));
        SqlParserPos at = node.getParserPosition();
        SqlNode sum = inPlaceOfMean(node, SqlStdOperatorTable.SUM, widened(argument));
        return SqlStdOperatorTable.DIVIDE.createCall(
                at,
                cast(sum, new SqlBasicTypeNameSpec(SqlTypeName.DOUBLE, at)),
                inPlaceOfMean(node, SqlStdOperatorTable.COUNT, argument));
    }

    private SqlNode inPlaceOfMean(SqlNode node, SqlOperator function, SqlNode argument) {
        SqlCall call = (SqlCall) node;
        SqlParserPos at = call.getParserPosition();
        if (call.getKind() != SqlKind.OVER && call.getKind() != SqlKind.FILTER) {
            return function.createCall(call.getFunctionQuantifier(), at, argument);
        }
        return call.getOperator()
                .createCall(
                        at,
                        inPlaceOfMean(call.operand(0), function, argument),
                        SqlNode.clone(rewrite(call.operand(1))));
    }

    /** A product stays one, so that it can still be summed without materialising a join. */
    private static SqlNode widened(SqlNode value) {
        SqlParserPos at = value.getParserPosition();
        if (value.getKind() == SqlKind.TIMES && value instanceof SqlCall product) {
            return product.getOperator()
                    .createCall(at, widened(product.operand(0)), product.operand(1));
        }
        return cast(
                value,
                new SqlBasicTypeNameSpec(SqlTypeName.DECIMAL, DecimalType.MAX_PRECISION, 0, at));
    }

    private static SqlNode cast(SqlNode value, SqlBasicTypeNameSpec type) {
        SqlParserPos at = value.getParserPosition();
        return SqlStdOperatorTable.CAST.createCall(at, value, new SqlDataTypeSpec(type, at));
    }

    /** Whether a column of an argument, or with no column its FROM, reads an inferred table. */
    private boolean isInferred(SqlNode argument, SqlValidatorScope scope) {
        List<SqlValidatorNamespace> tables = new ArrayList<>();
        addTablesOf(argument, scope, tables);
        if (tables.isEmpty() && scope.getNode() instanceof SqlSelect select) {
            tables.add(scope.getValidator().getNamespace(select));
        }
        return tables.stream().anyMatch(this::readsInferred);
    }

    private static void addTablesOf(
            @Nullable SqlNode node, SqlValidatorScope scope, List<SqlValidatorNamespace> tables) {
        if (node instanceof SqlIdentifier name && name.names.size() > 1) {
            tables.add(scope.fullyQualify(name).namespace);
        } else if (node != null && !node.isA(SqlKind.QUERY)) {
            Syntax.children(node).forEach(child -> addTablesOf(child, scope, tables));
        }
    }

    private boolean readsInferred(@Nullable SqlValidatorNamespace namespace) {
        if (namespace == null) {
            return false;
        }
        SqlValidatorNamespace resolved = namespace.resolve();
        SqlValidatorTable found = resolved.getTable();
        if (found != null) {
            // Only Flink's catalog reader gives a table that knows its source, or a view's query.
            SqlValidatorTable flinks =
                    namespace.getValidator().getCatalogReader().getTable(found.getQualifiedName());
            return flinks instanceof RelOptTable table
                    && InferredScans.areIn(table.toRel(context.get()));
        }
        List<SqlValidatorNamespace> named = new ArrayList<>();
        SqlNode query = resolved.getNode();
        Syntax.forEach(
                query instanceof SqlWithItem item ? item.query : query,
                part -> {
                    if (part instanceof SqlIdentifier) {
                        named.add(namespace.getValidator().getNamespace(part));
                    }
                });
        return named.stream().anyMatch(this::readsInferred);
    }

    /** Notes a call, and gives way to Flink's AVG. */
    private final class Watched extends SqlAvgAggFunction {
        Watched() {
            super(SqlKind.AVG);
        }

        @Override
        public boolean checkOperandTypes(SqlCallBinding binding, boolean throwOnFailure) {
            boolean fit = super.checkOperandTypes(binding, throwOnFailure);
            if (fit
                    && SqlTypeUtil.isIntType(binding.getOperandType(0))
                    && isInferred(binding.operand(0), binding.getScope())) {
                found.add(Place.of(binding.getCall()));
            }
            ((SqlBasicCall) binding.getCall()).setOperator(SqlStdOperatorTable.AVG);
            return fit;
        }
    }
}
