package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a measured process is to do.
 *
 * @param algorithm the label of flink-mpc's algorithm; the other systems ignore it
 * @param settings options of the system, by its own names
 * @param trivialSql runs first and is not timed, so that the engine has started
 * @param queries run one after another
 * @param countRecords whether the responses should say what the busiest task did
 */
public record Request(
        Kind kind,
        String algorithm,
        Map<String, String> settings,
        StoredTable trivialTable,
        String trivialSql,
        List<Query> queries,
        boolean countRecords)
        implements Serializable {

    /** Stands before a query whose rows are to be inserted into a sink that drops them. */
    public static final String INTO_BLACKHOLE = "INSERT INTO blackhole ";

    /**
     * A timed query and its tables.
     *
     * @param quotientColumns the positions of the columns that engines round differently
     * @param capMillis the process ends once the query has run this long
     */
    public record Query(
            String name,
            List<StoredTable> tables,
            String sql,
            Set<Integer> quotientColumns,
            long capMillis)
            implements Serializable {
        public Query {
            tables = List.copyOf(tables);
            quotientColumns = Set.copyOf(quotientColumns);
        }
    }

    /** The systems that answer SQL. */
    public enum Kind {
        MPC,
        FLINK,
        SPARK,
        DUCKDB
    }

    public Request {
        settings = Map.copyOf(settings);
        queries = List.copyOf(queries);
    }
}
