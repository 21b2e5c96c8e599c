package io.flinkmpc.sql;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.operations.Operation;

/** The SQL of the command: Flink's, with names in any case and other engines' spellings. */
@Internal
public final class DialectSql {
    private DialectSql() {}

    /**
     * What one statement does. Nothing is run.
     *
     * @throws QueryException if it is wrong
     */
    public static Operation parse(StreamTableEnvironment tables, String statement) {
        return new QueryText(PlannerBridge.of(tables).reader(true), statement)
                .resolveIgnoringCase();
    }

    /**
     * The result of a parsed statement.
     *
     * @throws QueryException if it is no query
     */
    public static Table tableOf(StreamTableEnvironment tables, Operation statement) {
        return QueryText.tableOf(tables, statement);
    }
}
