package io.flinkmpc.benchmarks.workloads;

import io.flinkmpc.core.hypergraph.QueryClass;
import java.util.Locale;

/**
 * One SQL text on one data set.
 *
 * @param name on the command line and in results
 * @param title in tables
 * @param queryClass of the join, which says what algorithms can be forced on it
 * @param referenceSql gives the expected answer in DuckDB: the same text, or one that aggregates
 *     before it joins where the join is too large to list
 */
public record Workload(
        String name,
        String title,
        Group group,
        QueryClass queryClass,
        Dataset dataset,
        String sql,
        String referenceSql) {

    /** The kinds of workload. The first three have targets for time. */
    public enum Group {
        LISTINGS,
        AGGREGATES,
        EASY,
        /** The same as another workload, at another size. */
        SCALING,
        /** Only for counting records at p = 64. */
        SKEW;

        /** The name on the command line. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** This query on other data. */
    Workload on(Dataset other, Group otherGroup, String otherName, String otherTitle) {
        return new Workload(
                otherName, otherTitle, otherGroup, queryClass, other, sql, referenceSql);
    }
}
