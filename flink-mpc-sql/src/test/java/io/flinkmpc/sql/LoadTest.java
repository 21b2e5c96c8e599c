package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** What reaches the workers, by the load report. */
class LoadTest extends ClusterTest {
    private final StreamExecutionEnvironment environment = newEnvironment();
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(environment);

    @Test
    void unusedColumnsAreNotSent() throws Exception {
        String unused =
                IntStream.range(0, 60)
                        .mapToObj(column -> ", CAST(f0 + " + column + " AS STRING) AS u" + column)
                        .collect(Collectors.joining());
        numbers("narrow", 2_000, "MOD(f0, 500) AS k, f0 AS v");
        numbers("wide", 2_000, "MOD(f0, 500) AS k, f0 AS v" + unused);
        String sql =
                "SELECT t.v FROM (SELECT p.* FROM %1$s p JOIN %1$s q ON p.k = q.v) t"
                        + " LEFT JOIN narrow n ON t.v = n.k";

        LoadReport narrow = reportOf(MpcSql.on(tables).plan(sql.formatted("narrow")));
        LoadReport wide = reportOf(MpcSql.on(tables).plan(sql.formatted("wide")));

        assertThat(bytes(wide)).isPositive().isEqualTo(bytes(narrow));
    }

    @Test
    void tenMillionNullKeysLoadNoWorker() throws Exception {
        numbers("facts", 10_000_100, "CASE WHEN f0 <= 100 THEN f0 END AS k");
        numbers("names", 100, "f0 AS k");

        LoadReport report =
                reportOf(
                        MpcSql.on(tables)
                                .parallelism(4)
                                .plan("SELECT * FROM facts NATURAL JOIN names"));

        assertThat(report.out()).isEqualTo(100);
        assertThat(report.peakLoad()).isLessThan(1_000);
    }

    @Test
    void anAggregateNeverListsTheJoin() throws Exception {
        numbers("hot", 5_000, "MOD(f0, 2) AS k, f0 AS v");
        MpcSqlResult query =
                MpcSql.on(tables)
                        .plan(
                                "SELECT p.k, COUNT(*), SUM(r.v) FROM hot p, hot q, hot r"
                                        + " WHERE p.k = q.k AND q.k = r.k GROUP BY p.k");

        assertThat(rowsOf(query.table()))
                .containsExactlyInAnyOrder(
                        Row.of(0, 15_625_000_000L, 2_500L * 2_501 * 2_500 * 2_500),
                        Row.of(1, 15_625_000_000L, 2_500L * 2_500 * 2_500 * 2_500));
        assertThat(reportOf(query).out()).isEqualTo(2);
    }

    @Test
    void theReportCoversEveryJoinOfOurs() throws Exception {
        numbers("n", 10, "f0 AS k");
        String join = "SELECT p.k FROM n p JOIN n q ON p.k = q.k + ";

        LoadReport report = reportOf(MpcSql.on(tables).plan(join + "1 UNION ALL " + join + "2"));

        assertThat(report.out()).isEqualTo(9 + 8);
        assertThat(report.in()).isEqualTo(40);
    }

    private void numbers(String name, long count, String columns) {
        // Several tasks would divide the numbers among them differently in each run.
        Table numbers = tables.fromDataStream(environment.fromSequence(1, count).setParallelism(1));
        tables.createTemporaryView(name + "_numbers", numbers);
        tables.executeSql(
                "CREATE VIEW %1$s AS SELECT %2$s FROM %1$s_numbers".formatted(name, columns));
    }

    private static long bytes(LoadReport report) {
        return report.rounds().stream()
                .flatMap(round -> round.bytes().stream())
                .mapToLong(Long::longValue)
                .sum();
    }
}
