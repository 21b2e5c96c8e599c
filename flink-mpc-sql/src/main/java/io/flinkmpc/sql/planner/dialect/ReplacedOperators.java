package io.flinkmpc.sql.planner.dialect;

import io.flinkmpc.sql.planner.keys.SpelledKeys;
import io.flinkmpc.sql.planner.sharing.TreeMaker;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.annotation.Nullable;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.SqlSyntax;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.tools.Frameworks;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.calcite.FlinkPlannerImpl;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.delegation.PlannerContext;

/**
 * A table of operators in which some stand in for Flink's. It also has {@link
 * SpelledKeys#SPELLING}.
 */
@Internal
public record ReplacedOperators(SqlOperatorTable flinks, UnaryOperator<SqlOperator> replacement)
        implements SqlOperatorTable {

    /** What validates one statement and makes its tree, with such a table. */
    public static FlinkPlannerImpl inPlanner(
            PlannerBase planner, UnaryOperator<SqlOperator> replacement) {
        PlannerContext context = planner.plannerContext();
        FlinkPlannerImpl flinks = context.createFlinkPlanner();
        return new TreeMaker(
                Frameworks.newConfigBuilder(flinks.config())
                        .operatorTable(new ReplacedOperators(flinks.operatorTable(), replacement))
                        .build(),
                context);
    }

    @Override
    public void lookupOperatorOverloads(
            SqlIdentifier name,
            @Nullable SqlFunctionCategory category,
            SqlSyntax syntax,
            List<SqlOperator> found,
            SqlNameMatcher matcher) {
        flinks.lookupOperatorOverloads(name, category, syntax, found, matcher);
        found.replaceAll(replacement);
        if (found.isEmpty() && name.names.equals(List.of(SpelledKeys.SPELLING.getName()))) {
            found.add(SpelledKeys.SPELLING);
        }
    }

    @Override
    public List<SqlOperator> getOperatorList() {
        return flinks.getOperatorList();
    }
}
