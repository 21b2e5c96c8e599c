package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** ORDER BY and LIMIT on top of a join. */
class TopKTest extends ClusterTest {
    /** {@code -Dcases=N} runs more queries. */
    private static final int CASES = Integer.getInteger("cases", 10);

    private static final String COLUMNS =
            "id INT, k INT, j INT, x INT, m DECIMAL(20, 2), f DOUBLE, s VARCHAR(12), t TIMESTAMP(6),"
                    + " big INT";
    private static final List<List<String>> VALUES =
            List.of(
                    List.of("0", "0", "1"),
                    List.of("0", "1", "1"),
                    List.of("-3", "0", "1", "2", "700"),
                    List.of("-0.25", "0.10", "1.00", "3.75"),
                    List.of("0.1", "0.2", "0.3", "0.4", "0.7", "-0.0", "0.0", "NaN", "Infinity"),
                    List.of("a", "ab", "abcdefgh", "abcdefghi", "Z", "\u00e9"),
                    List.of("1500-01-01 00:00:00", "1969-12-31 23:59:59.5", "2024-02-29 12:00:00"),
                    List.of("2000000000", "1000000000", "5", "-7"));

    private static final List<String> PAIRS =
            List.of(
                    "a JOIN b ON a.k = b.k",
                    "a JOIN b ON a.k = b.j",
                    "a CROSS JOIN b",
                    "a LEFT JOIN b ON a.k = b.j",
                    "a FULL JOIN b ON a.k = b.k",
                    "a LEFT JOIN b ON a.k = b.k AND a.x < b.x");
    private static final List<String> THIRDS =
            List.of(" JOIN c ON b.j = c.k", " JOIN c ON a.k = c.j", " LEFT JOIN c ON b.j = c.j");
    private static final List<String> FILTERS =
            List.of(
                    "",
                    "",
                    "",
                    " WHERE a.id < b.id",
                    " WHERE a.x <> b.x OR a.s IS NULL",
                    " WHERE NOT EXISTS (SELECT 1 FROM c d WHERE d.x = a.id)");

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = new Database(folder);
        Random random = new Random(3);
        for (String name : List.of("a", "b", "c")) {
            List<String> lines = new ArrayList<>();
            for (int id = 0; id < 60; id++) {
                lines.add(
                        VALUES.stream()
                                .map(
                                        values ->
                                                random.nextInt(25) == 0
                                                        ? "\\N"
                                                        : pick(random, values))
                                .collect(Collectors.joining(",", id + ",", "")));
            }
            database.add(name, COLUMNS, lines);
        }
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static IntStream seeds() {
        return IntStream.range(0, CASES);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void equalsDuckDb(int seed) throws SQLException {
        Random random = new Random(seed * 7919L);
        List<String> tables = List.of("a", "b", "c").subList(0, 2 + random.nextInt(2));
        String from =
                pick(random, PAIRS)
                        + (tables.size() == 2 ? "" : pick(random, THIRDS))
                        + pick(random, FILTERS);
        List<String> columns = new ArrayList<>();
        tables.forEach(table -> columns.add(table + ".id AS " + table));
        List<String> keys = new ArrayList<>();
        for (int key = random.nextInt(3); key >= 0; key--) {
            columns.add(key(random, tables) + " AS key" + key);
            keys.add(
                    "key"
                            + key
                            + pick(random, List.of("", " DESC"))
                            + pick(random, List.of(" NULLS FIRST", " NULLS LAST")));
        }
        tables.forEach(table -> keys.add(table + " NULLS LAST"));
        String sql =
                "SELECT %s FROM (SELECT %s FROM %s) t ORDER BY %s LIMIT %s OFFSET %s"
                        .formatted(
                                String.join(", ", tables),
                                String.join(", ", columns),
                                from,
                                String.join(", ", keys),
                                pick(random, List.of("1", "4", "30")),
                                pick(random, List.of("0", "0", "9")));

        database.assertSameAsDuckDb(
                sql, MpcSql.on(database.tables()).parallelism(1 + seed % 4).plan(sql));
    }

    private static String key(Random random, List<String> tables) {
        Supplier<String> table = () -> pick(random, tables) + ".";
        if (random.nextInt(3) == 0) {
            return table.get() + pick(random, List.of("k", "x", "m", "f", "s", "t"));
        }
        List<String> columns =
                random.nextBoolean() ? List.of("x", "m", "k") : List.of("f", "f", "x");
        Supplier<String> column = () -> pick(random, columns);
        String form =
                pick(
                        random,
                        List.of(
                                "a.%s + b.%s",
                                "b.%s - 3 * a.%s + 1",
                                "-(a.%s - b.%s) * 2 + %s",
                                "ABS(a.%s) + (b.%s - %s)",
                                "a.%s * b.%s"));
        return form.formatted(column.get(), column.get(), table.get() + column.get());
    }

    private static String pick(Random random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @Test
    void aSumThatWrapsIsOrderedAsInFlink() {
        String sql =
                "SELECT a.id, b.id FROM a JOIN b ON a.k = b.k"
                        + " ORDER BY a.big + b.big DESC, a.id, b.id LIMIT 5";

        database.assertSameAsFlink(sql, MpcSql.on(database.tables()).parallelism(3).plan(sql));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ORDER BY p.v + 2 * q.v - r.v, p.v LIMIT 3", "LIMIT 3"})
    void aJoinOfTrillionsOfRowsIsNotListed(String end) throws Exception {
        StreamExecutionEnvironment environment = newEnvironment();
        StreamTableEnvironment tables = StreamTableEnvironment.create(environment);
        tables.createTemporaryView("n", tables.fromDataStream(environment.fromSequence(1, 20_000)));
        tables.executeSql("CREATE VIEW hot AS SELECT f0 / 100000 AS k, f0 AS v FROM n");
        MpcSqlResult query =
                MpcSql.on(tables)
                        .parallelism(4)
                        .plan(
                                "SELECT p.v + 2 * q.v - r.v FROM hot p, hot q, hot r"
                                        + " WHERE p.k = q.k AND q.k = r.k "
                                        + end);

        LoadReport report = reportOf(query);

        assertThat(report.out()).isBetween(3L, 24L);
        assertThat(report.peakLoad()).isLessThan(2 * 60_000 / 4);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    a.k = b.k ORDER BY a.x - b.x LIMIT 2 OFFSET 3 | each worker finds the first 5 rows of its last join by ranked enumeration
                    a.k = b.k ORDER BY b.s DESC, a.x * b.x LIMIT 5 | takes the first 5 of the workers' first rows
                    a.k = b.k ORDER BY a.x * b.x LIMIT 5 | is no ordered value of one table, and no sum of such
                    a.k = b.k ORDER BY 1 / a.x + b.x LIMIT 5 | could fail on a row that joins with nothing
                    a.k = b.k JOIN c ON b.j = c.j AND c.x = a.x ORDER BY a.x LIMIT 5 | enumerated and not ranked, as it is cyclic
                    a.k = b.k JOIN c ON b.j = c.j AND c.x = a.x LIMIT 5 | each worker stops after 5 rows
                    """)
    void explainSaysWhetherTheJoinIsRanked(String rest, String expected) {
        MpcSqlResult query =
                MpcSql.on(database.tables())
                        .parallelism(16)
                        .plan("SELECT a.id FROM a JOIN b ON " + rest);

        assertThat(query.explain().replaceAll("\\s+", " ")).contains(expected);
    }
}
