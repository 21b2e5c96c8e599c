package io.flinkmpc.benchmarks.sessions;

import java.util.List;

/** A started engine. It ends with its process. */
interface Session {
    /** Makes a table known, with its statistics, without reading it. */
    void register(StoredTable table) throws Exception;

    /** Forgets a table and all that was learnt of it. Its files stay. */
    void drop(StoredTable table) throws Exception;

    /** Runs a query that only makes the engine load its classes. */
    default void warmUp(String sql) throws Exception {
        query(sql);
    }

    /** Runs a query and fetches all its rows. */
    List<Object[]> query(String sql) throws Exception;

    /** Whether flink-mpc handed a join of the latest query to Flink. Any thread may ask. */
    default boolean leftToFlink() {
        return false;
    }

    /** What the busiest tasks of the last query did. */
    default TaskLoad taskLoad() throws Exception {
        throw new UnsupportedOperationException("This engine does not count records by task");
    }
}
