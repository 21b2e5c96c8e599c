package io.flinkmpc.benchmarks.sessions;

import java.util.List;

/** A started engine. It ends with its process. */
interface Session {
    /** Makes a table known, with its statistics, without reading it. */
    void register(StoredTable table) throws Exception;

    /** Runs a query and fetches all its rows. */
    List<Object[]> query(String sql) throws Exception;

    /** What the busiest tasks of the last query did. */
    default TaskLoad taskLoad() throws Exception {
        throw new UnsupportedOperationException("This engine does not count records by task");
    }
}
