package io.flinkmpc.sql.bridge;

import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.data.RowData;

/** What needs the classes of Flink's planner, for one table environment. */
@Internal
public interface PlannerBridge {

    /**
     * The bridge to an environment's planner, isolated or not.
     *
     * @throws QueryException if the environment is not in batch mode
     */
    static PlannerBridge of(StreamTableEnvironment tables) {
        return BridgeClassLoader.connect(tables);
    }

    /** Moves the joins of a query, and their aggregates, to flink-mpc's operators. */
    SplitQuery split(Table query, SplitOptions options);

    /** The rows of a table, in Flink's internal form. */
    DataStream<RowData> rows(Table table);

    /** A reader for one query of Flink SQL, or for any one statement in the command's dialect. */
    StatementReader reader(boolean dialect);
}
