package io.flinkmpc.sql;

import io.flinkmpc.Algorithm;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.dropin.Installation;
import java.util.Objects;
import java.util.OptionalInt;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;

/**
 * Runs the joins of a Flink SQL query, and their aggregates, on flink-mpc's operators. Flink runs
 * the rest, in the same job.
 *
 * <pre>{@code
 * Table paths = MpcSql.query(tables, "SELECT COUNT(*) FROM g a JOIN g b ON a.dst = b.src");
 * }</pre>
 *
 * <p>An instance is immutable and plans any number of queries. Planning runs no job, and changes
 * neither the catalog nor the settings of the environment.
 */
public final class MpcSql {
    private final StreamTableEnvironment tables;
    private final SplitOptions options;
    private final boolean strict;
    private final boolean ignoreCase;

    private MpcSql(
            StreamTableEnvironment tables,
            SplitOptions options,
            boolean strict,
            boolean ignoreCase) {
        this.tables = Objects.requireNonNull(tables, "tables");
        this.options = options;
        this.strict = strict;
        this.ignoreCase = ignoreCase;
    }

    /**
     * Like {@code tables.sqlQuery(sql)}, with the default options.
     *
     * @throws QueryException if the query is wrong or the environment is not in batch mode
     */
    public static Table query(StreamTableEnvironment tables, String sql) {
        return on(tables).plan(sql).table();
    }

    /**
     * Makes every later batch query of an environment use flink-mpc: SQL, statement sets and the
     * Table API alike. {@link MpcSqlOptions} lists the settings. A streaming environment is left as
     * it is, and a second call changes nothing.
     *
     * @return the way to the load reports of the environment's jobs
     */
    public static LoadReports install(TableEnvironment tables) {
        return new LoadReports(Installation.in(tables));
    }

    /** Starts from the default options, for an environment in batch mode. */
    public static MpcSql on(StreamTableEnvironment tables) {
        return new MpcSql(tables, SplitOptions.DEFAULT, false, false);
    }

    /**
     * Sets p, the number of workers. The default is the most tasks that a join of Flink's could
     * get.
     */
    public MpcSql parallelism(int workers) {
        if (workers < 1) {
            throw new QueryException("The parallelism must be at least 1, not " + workers);
        }
        return with(
                new SplitOptions(OptionalInt.of(workers), options.algorithm(), options.textKeys()));
    }

    /** Forces an algorithm on every join. The default is {@link Algorithm#AUTO}. */
    public MpcSql algorithm(Algorithm algorithm) {
        return with(new SplitOptions(options.workers(), algorithm, options.textKeys()));
    }

    /**
     * Whether an equality between a text column and a column of another type compares both as text.
     * It suits tables whose types were inferred. Off by default.
     */
    public MpcSql textKeys(boolean textKeys) {
        return with(new SplitOptions(options.workers(), options.algorithm(), textKeys));
    }

    /** Whether a join that would be left to Flink is an error. Off by default. */
    public MpcSql strict(boolean strict) {
        return new MpcSql(tables, options, strict, ignoreCase);
    }

    /**
     * Whether a name that matches nothing as written may match in another case, if only one name
     * does. Off by default, as in Flink SQL.
     */
    public MpcSql ignoreCase(boolean ignoreCase) {
        return new MpcSql(tables, options, strict, ignoreCase);
    }

    /**
     * Splits a query between flink-mpc and Flink.
     *
     * @throws QueryException if the query is wrong, or in strict mode leaves a join to Flink
     */
    public MpcSqlResult plan(String sql) {
        PlannerBridge bridge = PlannerBridge.of(tables);
        QueryText text = new QueryText(bridge.reader(false), sql);
        Table query =
                QueryText.tableOf(tables, ignoreCase ? text.resolveIgnoringCase() : text.resolve());
        return checked(bridge.split(query, options));
    }

    /**
     * Splits a query that was built with the Table API.
     *
     * @throws QueryException if in strict mode it leaves a join to Flink
     */
    public MpcSqlResult plan(Table query) {
        return checked(PlannerBridge.of(tables).split(query, options));
    }

    private MpcSql with(SplitOptions changed) {
        return new MpcSql(tables, changed, strict, ignoreCase);
    }

    private MpcSqlResult checked(SplitQuery split) {
        if (strict && !split.leftToFlink().isEmpty()) {
            throw new QueryException(
                    "Strict mode, but Flink would run:\n  "
                            + String.join("\n  ", split.leftToFlink()));
        }
        return new MpcSqlResult(split);
    }
}
