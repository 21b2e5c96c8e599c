package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a query uses twice is planned and run once. */
class SharingTest extends ClusterTest {
    /** {@code -Dcases=N} runs more queries. */
    private static final int CASES = Integer.getInteger("cases", 2);

    private static final String SUMS =
            "SELECT a.k, COUNT(*) AS n, SUM(b.m) AS m FROM a JOIN b ON a.j = b.j GROUP BY a.k";
    private static final String DOUBLED =
            "SELECT k, SUM(n) AS n, SUM(m) AS m FROM (SELECT * FROM %1$s UNION ALL SELECT * FROM %1$s) GROUP BY k";

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 4);
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    @Test
    void eachNestedQueryAddsAFewVertices(@TempDir Path folder) throws IOException {
        int one = vertices(folder, 1);

        assertThat(vertices(folder, 7)).isBetween(one + 6, one + 2 * 6);
    }

    /** With a copy for each use, the tree would have a million joins. */
    @Test
    @Tag("every-flink")
    void planningIsNotExponentialInTheNesting() {
        assertThat(plan(nested(20)).joins()).hasSize(1);
    }

    @Test
    void largeViewsAreSharedToo() {
        database.tables().executeSql("CREATE TEMPORARY VIEW w0 AS " + SUMS);
        for (int level = 1; level <= 7; level++) {
            database.tables()
                    .executeSql(
                            "CREATE TEMPORARY VIEW w%d AS %s"
                                    .formatted(level, DOUBLED.formatted("w" + (level - 1))));
        }
        String sql = "SELECT k, n FROM w7 UNION ALL SELECT k, -n FROM w7 WHERE k > 1";
        MpcSqlResult query = plan(sql);

        assertThat(query.joins()).hasSize(1);
        database.assertSameAsFlink(sql, query);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    2 | 1 | SELECT k, n FROM v WHERE m = (SELECT MAX(m) FROM v)
                    1 | 1 | SELECT k, n FROM v UNION ALL SELECT k, COUNT(*) FROM v WHERE m > 0 GROUP BY k
                    2 | 2 | SELECT k, n FROM v WHERE n > RAND() UNION ALL SELECT a.k, COUNT(*) FROM a JOIN b ON a.j = b.k GROUP BY a.k
                    2 | 1 | SELECT k FROM v WHERE n * 9 > (SELECT COUNT(*) FROM a JOIN b ON a.j = b.j)
                    """)
    void anAggregateOfAJoinRunsOnce(int most, int overTables, String select) {
        MpcSqlResult query = plan("WITH v AS (" + SUMS + ") " + select);

        assertThat(query.joins()).hasSizeLessThanOrEqualTo(most);
        assertThat(query.joins())
                .filteredOn(join -> join.rule().relations().contains("b"))
                .hasSize(overTables);
    }

    @Test
    void whatIsRandomIsDrawnOnce() {
        String view =
                "WITH v AS (SELECT COUNT(*) AS n FROM (SELECT k FROM a WHERE RAND() < 0.5) a JOIN b ON a.k = b.k) ";

        MpcSqlResult query = plan(view + "SELECT * FROM v UNION ALL SELECT * FROM v");

        assertThat(query.joins()).hasSize(1);
        assertThat(Set.copyOf(rowsOf(query.table()))).hasSize(1);
    }

    @Test
    void aJoinThatIsUsedTwiceIsNotListedToShareIt() {
        MpcSqlResult query =
                plan(
                        "WITH v AS (SELECT a.x, b.j FROM a JOIN b ON a.k = b.k) SELECT COUNT(*) FROM v p JOIN v q ON p.j = q.x");

        assertThat(query.joins())
                .singleElement()
                .satisfies(join -> assertThat(join.rule().atoms()).hasSize(4));
    }

    static IntStream seeds() {
        return IntStream.range(0, CASES);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void randomNestingsEqualDuckDb(int seed) throws SQLException {
        List<String> forms =
                List.of(
                        DOUBLED,
                        "SELECT k, n, m FROM %1$s WHERE n >= (SELECT MIN(n) FROM %2$s)",
                        "SELECT p.k, p.n + q.n AS n, q.m FROM %1$s p LEFT JOIN %2$s q ON p.k = q.k + 1",
                        "SELECT p.k, COUNT(*) AS n, MAX(q.m) AS m FROM %1$s p JOIN %2$s q ON p.k <= q.k GROUP BY p.k",
                        "SELECT p.k, COUNT(*) AS n, SUM(q.m) AS m FROM %1$s p JOIN %2$s q ON p.n = q.n GROUP BY p.k HAVING COUNT(*) * 20 > (SELECT COUNT(*) FROM %1$s p JOIN %2$s q ON p.n = q.n)",
                        "SELECT k, n, m FROM %1$s WHERE k > 1 UNION SELECT k, n, -m FROM %2$s",
                        "SELECT k, n, m FROM %1$s p WHERE EXISTS (SELECT 1 FROM %2$s q WHERE q.k = p.k)",
                        "SELECT k, n, m FROM %1$s ORDER BY k NULLS LAST, n NULLS LAST, m NULLS LAST LIMIT 5");
        Random random = new Random(seed);
        StringBuilder sql = new StringBuilder("WITH v0 AS (" + SUMS + ")");
        int depth = 2 + random.nextInt(4);
        for (int level = 1; level <= depth; level++) {
            String form = forms.get(random.nextInt(forms.size()));
            sql.append(
                    ",\nv%d AS (%s)"
                            .formatted(
                                    level,
                                    form.formatted(
                                            "v" + (level - 1), "v" + random.nextInt(level))));
        }
        sql.append(
                "\nSELECT k, n FROM v%d UNION ALL SELECT k, COUNT(m) FROM v%d GROUP BY k"
                        .formatted(depth, depth - 1));

        database.assertSameAsDuckDb(sql.toString(), plan(sql.toString()));
    }

    private static int vertices(Path folder, int depth) throws IOException {
        StreamExecutionEnvironment environment = newEnvironment();
        StreamTableEnvironment tables = StreamTableEnvironment.create(environment);
        Path empty = Files.write(folder.resolve("empty.csv"), List.of());
        createCsvTable(tables, "a", Database.COLUMNS, empty);
        createCsvTable(tables, "b", Database.COLUMNS, empty);
        tables.toDataStream(MpcSql.query(tables, nested(depth))).sinkTo(new DiscardingSink<>());
        return environment.getStreamGraph().getJobGraph().getNumberOfVertices();
    }

    private static String nested(int depth) {
        return IntStream.range(0, depth)
                .mapToObj(
                        level ->
                                ", v%d AS (%s)"
                                        .formatted(level + 1, DOUBLED.formatted("v" + level)))
                .collect(
                        Collectors.joining(
                                "", "WITH v0 AS (" + SUMS + ")", " SELECT * FROM v" + depth));
    }

    private static MpcSqlResult plan(String sql) {
        return MpcSql.on(database.tables()).parallelism(2).plan(sql);
    }
}
