package io.flinkmpc.benchmarks.workloads;

import io.flinkmpc.core.hypergraph.QueryClass;
import java.util.Locale;
import java.util.Set;

/**
 * One SQL text on one data set.
 *
 * @param name on the command line and in results
 * @param title in tables
 * @param queryClass of the join, which says what algorithms can be forced on it; {@code CYCLIC} for
 *     a query that is not one plain inner join
 * @param referenceSql gives the expected answer in DuckDB: the same text, or one that aggregates
 *     before it joins where the join is too large to list
 * @param quotientColumns the positions of the result columns that engines round differently
 */
public record Workload(
        String name,
        String title,
        Group group,
        QueryClass queryClass,
        Dataset dataset,
        String sql,
        String referenceSql,
        Set<Integer> quotientColumns) {

    /** The kinds of workload. */
    public enum Group {
        LISTINGS,
        AGGREGATES,
        EASY,
        /** Easy joins with the same file reader in flink-mpc and Flink SQL. */
        PARQUET,
        /** Inner joins whose answers need far less work than listing them. */
        CLIFFS,
        /** Outer, anti and range joins. */
        OUTER,
        /** The same as another workload, at another size. */
        SCALING,
        /** Only for counting records at p = 64. */
        SKEW;

        /** The name on the command line. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Workload {
        quotientColumns = Set.copyOf(quotientColumns);
    }

    /** A workload whose answer is exact. */
    Workload(
            String name,
            String title,
            Group group,
            QueryClass queryClass,
            Dataset dataset,
            String sql,
            String referenceSql) {
        this(name, title, group, queryClass, dataset, sql, referenceSql, Set.of());
    }

    /** This query on other data. */
    Workload on(Dataset other, Group otherGroup, String otherName, String otherTitle) {
        return new Workload(
                otherName,
                otherTitle,
                otherGroup,
                queryClass,
                other,
                sql,
                referenceSql,
                quotientColumns);
    }
}
