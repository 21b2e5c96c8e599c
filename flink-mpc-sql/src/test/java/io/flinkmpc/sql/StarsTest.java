package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.rounds.Plan;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.table.api.ExplainDetail;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Facts that are filtered and joined where they are read, through Flink's reader and through ours.
 */
@Tag("every-flink")
class StarsTest extends ClusterTest {
    private static final int FACTS = 20_000;
    private static final String COLUMNS = "k INT, s VARCHAR(16), m DECIMAL(9, 2), v INT";

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = new Database(folder);
        // Flink's own reader takes the table c.
        database.add("c", COLUMNS, lines(FACTS, 1000));
        database.add("f", COLUMNS, lines(FACTS, 1000));
        database.add("d", COLUMNS, lines(1000, 1000));
        database.add("twice", COLUMNS, lines(1200, 20));
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    private static List<String> lines(int rows, int keys) {
        return IntStream.range(0, rows)
                .mapToObj(
                        row ->
                                row % keys == 5
                                        ? "\\N,\\N,\\N," + row % 50
                                        : "%d,the key %1$d,%1$d.25,%d"
                                                .formatted(row % keys, row % 50))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT d.s, SUM(c.v) FROM c JOIN d ON c.k = d.k WHERE d.v = 3 AND c.v < 40 GROUP BY d.s",
                "SELECT f.v, d.k FROM f JOIN d ON f.s = d.s WHERE d.v = 3",
                "SELECT COUNT(*) FROM f WHERE m IN (SELECT m FROM d WHERE v = 5)",
                "SELECT d.k, c.v FROM d LEFT JOIN c ON c.k = d.k AND c.s = d.s WHERE d.v = 5",
                "SELECT k FROM d WHERE v = 5 AND NOT EXISTS (SELECT 1 FROM f WHERE f.k = d.k + 500)",
                "SELECT d.v, COUNT(*) FROM (SELECT k FROM c UNION ALL SELECT k + 1 FROM f) u JOIN d ON u.k = d.k GROUP BY d.v"
            })
    void fewFactsCrossAnExchange(String sql) throws Exception {
        assertThat(moved(sql)).isLessThan(FACTS / 10);
    }

    /** More joins read each table than its task has outputs for. */
    @Test
    void joinsThatShareTheirTablesAllRunInOneScan() throws Exception {
        String sql =
                IntStream.range(0, 9)
                        .mapToObj(
                                "SELECT d.k, COUNT(*) FROM c JOIN d ON c.k = d.k + 0 * %d AND d.k - %1$d = c.v GROUP BY d.k"
                                        ::formatted)
                        .collect(Collectors.joining(" UNION ALL "));
        assertThat(moved(sql)).isLessThan(FACTS / 10);
    }

    @Test
    void aSideThatComesOfTheSameScanIsNotWaitedFor() throws Exception {
        moved(
                """
                SELECT f.v, COUNT(*) FROM f
                JOIN (SELECT f.k, MAX(d.v) AS v FROM f JOIN d ON f.s = d.s AND d.v = 3 GROUP BY f.k) g ON f.k = g.k
                GROUP BY f.v""");
    }

    @Test
    void aJoinThatProvesManyToManyMovesItsFactsToTheWorkers() throws Exception {
        assertThat(
                        moved(
                                "SELECT t.v, f.k, COUNT(*) FROM f JOIN twice t ON f.v = t.k GROUP BY t.v, f.k"))
                .isGreaterThan(1000);
    }

    @Test
    void aBroadcastHintIsFollowed() throws Exception {
        String sql = "SELECT %s f.k, c.v FROM f JOIN c ON f.k = c.k AND f.v < c.v";
        String hinted = sql.formatted("/*+ BROADCAST(c) */");

        assertThat(plan(sql.formatted("")).explain()).doesNotContain("broadcast join");
        assertThat(plan(hinted).explain()).containsPattern("broadcast\\b.*\\s+scan c");

        StreamTableEnvironment installed = database.tables();
        MpcSql.install(installed);
        try {
            assertThat(installed.explainSql(hinted, ExplainDetail.JSON_EXECUTION_PLAN))
                    .contains("broadcast join");
        } finally {
            installed.getConfig().set(MpcSqlOptions.ENABLED, false);
        }
    }

    private static MpcSqlResult plan(String sql) {
        return MpcSql.on(database.tables()).strict(true).parallelism(16).plan(sql);
    }

    /** Checks the rows, and returns the tuples that rounds have received. */
    private static long moved(String sql) throws Exception {
        database.assertSameAsDuckDb(sql, plan(sql));
        return reportOf(plan(sql)).rounds().stream()
                .filter(round -> !round.name().contains(Plan.TO_SCANS))
                .flatMap(round -> round.received().stream())
                .mapToLong(Long::longValue)
                .sum();
    }
}
