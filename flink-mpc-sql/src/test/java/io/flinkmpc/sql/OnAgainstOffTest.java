package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataLong;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Turning flink-mpc on changes no row, and reads no more. */
class OnAgainstOffTest extends ClusterTest {
    private final StreamTableEnvironment tables = newTables();
    private final CountedTables connector = new CountedTables(tables);

    private record Outcome(List<String> rows, Map<String, CountedTables.Reads> reads) {}

    @BeforeEach
    void createTables() {
        Random random = new Random(5);
        for (String name : List.of("s", "t", "u")) {
            List<Integer[]> rows = new ArrayList<>();
            for (int id = 0; id < 24; id++) {
                Integer key = random.nextInt(8) == 0 ? null : random.nextInt(6);
                rows.add(new Integer[] {id, key, random.nextInt(6), 1 + id % 4});
            }
            connector.fill(name, rows);
            String partitions = name.equals("u") ? "" : "PARTITIONED BY (d)";
            tables.executeSql(
                    "CREATE TABLE %s (id INT NOT NULL, k INT, v INT, d INT) %s WITH ('connector' = 'counted')"
                            .formatted(name, partitions));
        }
        for (int sink = 0; sink < 3; sink++) {
            tables.executeSql(
                    "CREATE TABLE out%d (k INT, v INT, d INT) WITH ('connector' = 'counted')"
                            .formatted(sink));
        }
        MpcSql.install(tables);
        tables.getConfig().set(MpcSqlOptions.STRICT, true);
    }

    static IntStream fewSeeds() {
        return IntStream.range(0, 4);
    }

    /** {@code -Dseeds=N} runs more. */
    static IntStream manySeeds() {
        return IntStream.range(100, 100 + Integer.getInteger("seeds", 40));
    }

    @Tag("every-flink")
    @ParameterizedTest
    @MethodSource("fewSeeds")
    void randomStatementSets(int seed) throws Exception {
        RandomStatements statements = new RandomStatements(seed);
        List<String> views = List.of(statements.view("w1"), statements.view("w2"));
        views.forEach(tables::executeSql);

        assertNoWorse(statements.queries(), String.join("\n", views), seed % 4 == 3);
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("manySeeds")
    void moreRandomStatementSets(int seed) throws Exception {
        randomStatementSets(seed);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    12 | SELECT a.k, b.v, 0 FROM t a LEFT JOIN t b ON a.k = b.k AND b.d = 2 WHERE a.d = 3
                    12 | SELECT k, v, 0 FROM t a WHERE d = 3 AND NOT EXISTS (SELECT 1 FROM t b WHERE b.k = a.k AND b.d = 2)
                    6  | SELECT a.k, b.v, 0 FROM t a JOIN t b ON a.k = b.k AND b.d = a.d WHERE a.d = 3
                    3  | SELECT a.k, u.v, 0 FROM (SELECT k FROM t LIMIT 3) a JOIN u ON a.k = u.k
                    0  | SELECT t.k, u.v, 0 FROM t JOIN u ON t.k = u.k WHERE u.v = 1 AND u.v = 2
                    0  | SELECT t.k, s.v, 0 FROM t JOIN s ON t.k = s.k WHERE s.d = 9
                    0  | SELECT t.k, n, 0 FROM t JOIN (SELECT CAST(COUNT(*) AS INT) AS n, 0 AS z FROM u) ON k = n WHERE z = 1
                    """)
    void onlyTheRowsThatMatterAreRead(int records, String query) throws Exception {
        Outcome on = assertNoWorse(List.of(query), "", false);

        assertThat(on.reads().getOrDefault("t", CountedTables.Reads.NONE).records())
                .isEqualTo(records);
    }

    @Tag("every-flink")
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT RAND_INTEGER(1000000) AS k, v, d FROM t",
                "SELECT RAND_INTEGER(1000000) AS k, SUM(v) AS v, d FROM t GROUP BY d",
                "SELECT t.id * 100 + u.id AS k, t.v, u.d FROM t JOIN u ON t.k = u.k WHERE RAND() < 0.5"
            })
    void randomValuesAreDrawnOnceForAllInserts(String view) throws Exception {
        tables.executeSql("CREATE TEMPORARY VIEW keyed AS " + view);
        String child =
                "SELECT k, v, d FROM keyed a WHERE EXISTS (SELECT 1 FROM s WHERE s.d + 0 = a.d)";

        List<String> rows = run(List.of("SELECT k, v, d FROM keyed", child), true, false).rows();

        assertThat(rowsOf("out1", rows)).isNotEmpty().isEqualTo(rowsOf("out0", rows));
    }

    @Test
    void filtersAndColumnsPassALookupAndAGroupWindow() throws Exception {
        tables.getConfig().set(MpcSqlOptions.STRICT, false);
        tables.executeSql(
                "CREATE TEMPORARY VIEW timed AS SELECT *, PROCTIME() AS now, TIMESTAMPADD(HOUR, id, TIMESTAMP '2020-01-01 00:00:00') AS ts FROM t");
        for (String query :
                List.of(
                        "SELECT a.k, u.v, l.v FROM timed a JOIN u ON a.k = u.k JOIN s FOR SYSTEM_TIME AS OF a.now l ON l.id = u.v WHERE a.d = 2",
                        "SELECT n, 0, d FROM (SELECT a.d, CAST(COUNT(*) AS INT) AS n, TUMBLE_END(ts, INTERVAL '9' HOUR) AS e FROM timed a JOIN u ON a.k = u.k GROUP BY a.d, TUMBLE(ts, INTERVAL '9' HOUR)) WHERE d = 2")) {
            Outcome on = assertNoWorse(List.of(query), "", false);

            assertThat(on.rows()).isNotEmpty();
            assertThat(on.reads().get("t").records()).isEqualTo(6);
        }
    }

    @Test
    void manyNullsInTheStatisticsDoNotDropNullSafeMatches() throws Exception {
        Catalog catalog = tables.getCatalog(tables.getCurrentCatalog()).orElseThrow();
        ObjectPath u = new ObjectPath(tables.getCurrentDatabase(), "u");
        String query = "SELECT a.k, a.v, b.v FROM u a JOIN u b ON a.k IS NOT DISTINCT FROM b.k";
        List<String> before = run(List.of(query), true, false).rows();
        catalog.alterTableStatistics(u, new CatalogTableStatistics(9_000_000, -1, -1, -1), false);
        catalog.alterTableColumnStatistics(
                u,
                new CatalogColumnStatistics(
                        Map.of("k", new CatalogColumnStatisticsDataLong(0L, 5L, 6L, 5_000_000L))),
                false);

        assertThat(run(List.of(query), true, false).rows())
                .anyMatch(row -> row.contains("null"))
                .isEqualTo(before);
    }

    @Test
    void aSampleAndTheRestAreTheWhole() throws Exception {
        tables.executeSql("CREATE TEMPORARY VIEW train AS SELECT id FROM t WHERE RAND() < 0.5");
        String whole =
                """
                SELECT CAST(COUNT(*) AS INT), CAST(COUNT(DISTINCT id) AS INT), 0 FROM (SELECT id FROM train UNION ALL
                SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM train WHERE train.id * 2 = t.id * 2))""";

        assertThat(run(List.of(whole), true, false).rows()).containsExactly("out0[24, 24, 0]");
    }

    /** Drawn once for a row of t, it would keep none or all of that row's 576 results. */
    @Test
    void aRandomFilterIsDrawnForEachJoinedRow() throws Exception {
        String sample = "SELECT 0, 0, 0 FROM t, u, s WHERE t.id = 1 AND RAND() < 0.5";

        Outcome on = run(List.of(sample), true, false);

        assertThat(on.rows().size()).isBetween(200, 376);
        assertThat(on.reads().get("t").records()).isEqualTo(1);
    }

    private static List<String> rowsOf(String sink, List<String> written) {
        return written.stream()
                .filter(row -> row.startsWith(sink))
                .map(row -> row.substring(sink.length()))
                .toList();
    }

    private Outcome assertNoWorse(List<String> queries, String views, boolean throughPlan)
            throws Exception {
        String all = views + "\n" + String.join("\n", queries);
        Outcome off = run(queries, false, false);
        Outcome on = run(queries, !throughPlan, throughPlan);

        assertThat(on.rows()).as(all).isEqualTo(off.rows());
        on.reads()
                .forEach(
                        (table, ours) -> {
                            CountedTables.Reads flinks =
                                    off.reads().getOrDefault(table, CountedTables.Reads.NONE);
                            String both =
                                    "%s%n%s: %s with flink-mpc, %s without"
                                            .formatted(all, table, ours, flinks);
                            assertThat(ours.scans()).as(both).isLessThanOrEqualTo(flinks.scans());
                            assertThat(ours.records())
                                    .as(both)
                                    .isLessThanOrEqualTo(flinks.records());
                            assertThat(ours.columns())
                                    .as(both)
                                    .isLessThanOrEqualTo(flinks.columns());
                        });
        return on;
    }

    private Outcome run(List<String> queries, boolean installed, boolean throughPlan)
            throws Exception {
        tables.getConfig().set(MpcSqlOptions.ENABLED, installed);
        StatementSet set = tables.createStatementSet();
        for (int sink = 0; sink < queries.size(); sink++) {
            if (throughPlan) {
                set.addInsert("out" + sink, MpcSql.query(tables, queries.get(sink)));
            } else {
                set.addInsertSql("INSERT INTO out%d %s".formatted(sink, queries.get(sink)));
            }
        }
        set.execute().await();
        return new Outcome(connector.takeWritten(), connector.takeReads());
    }
}
