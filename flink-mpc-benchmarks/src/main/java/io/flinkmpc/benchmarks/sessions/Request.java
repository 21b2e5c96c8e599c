package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What a measured process is to do.
 *
 * @param algorithm the label of flink-mpc's algorithm; the other systems ignore it
 * @param settings options of the system, by its own names
 * @param trivialSql runs first and is not timed, so that the engine has started
 * @param countRecords whether the response should say what the busiest task did
 * @param capMillis the process ends once the query has run this long
 */
public record Request(
        Kind kind,
        String algorithm,
        Map<String, String> settings,
        List<StoredTable> tables,
        String trivialSql,
        String sql,
        boolean countRecords,
        long capMillis)
        implements Serializable {

    /** The systems that answer SQL. */
    public enum Kind {
        MPC,
        FLINK,
        SPARK,
        DUCKDB
    }

    public Request {
        settings = Map.copyOf(settings);
        tables = List.copyOf(tables);
    }
}
