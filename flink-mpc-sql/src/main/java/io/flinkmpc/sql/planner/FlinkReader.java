package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.Spellings;
import io.flinkmpc.sql.bridge.StatementReader;
import io.flinkmpc.sql.planner.dialect.NameCollector;
import io.flinkmpc.sql.planner.dialect.ReplacedOperators;
import io.flinkmpc.sql.planner.keys.ExactEquality;
import java.util.List;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.flink.table.api.SqlDialect;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.planner.calcite.FlinkPlannerImpl;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.operations.SqlNodeToOperationConversion;

/** Reads a query as {@code sqlQuery} does, but with {@link ExactEquality}. */
record FlinkReader(TableEnvironment tables, PlannerBase planner) implements StatementReader {
    @Override
    public Operation read(String text) {
        if (tables.getConfig().getSqlDialect() == SqlDialect.DEFAULT) {
            FlinkPlannerImpl converter =
                    ReplacedOperators.inPlanner(planner, ExactEquality::replace);
            List<SqlNode> parsed = converter.parser().parseSqlList(text).getList();
            if (parsed.size() == 1 && parsed.get(0).isA(SqlKind.QUERY)) {
                return SqlNodeToOperationConversion.convert(
                                converter, planner.catalogManager(), parsed.get(0))
                        .orElseThrow();
            }
        }
        return tables.sqlQuery(text).getQueryOperation();
    }

    @Override
    public boolean takeAsAlias(String text, int offset) {
        return false;
    }

    @Override
    public Spellings spellings(String text) {
        return new NameCollector(tables, planner.createFlinkPlanner().parser().parseSqlList(text))
                .applyTo(text);
    }
}
