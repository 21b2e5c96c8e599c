package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A long list of constants reaches Flink's optimiser as one call, and means what it did. */
@Tag("every-flink")
class LongListsTest extends ClusterTest {
    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 1);
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static Stream<String> queries() {
        String numbers = list(600, ", ", n -> Integer.toString(3 * n - 9));
        String days =
                list(600, ", ", n -> "DATE '" + LocalDate.of(2023, 12, 28).plusDays(2L * n) + "'");
        String values =
                "SELECT id, x NOT IN (%s), j IN (%s, NULL), m IN (%s), f IN (%s), s IN (%s, 'xy'), d IN (%s) FROM c";
        return Stream.of(
                "SELECT a.id, b.id FROM a JOIN b ON a.k = b.k WHERE a.x IN ("
                        + list(10_000, ", ", n -> Integer.toString(2 * n - 4))
                        + ")",
                values.formatted(
                        numbers,
                        numbers,
                        list(600, ", ", n -> n + ".50"),
                        numbers,
                        list(600, ", ", n -> "'x" + n + "'"),
                        days),
                "SELECT id FROM a WHERE k IN (SELECT k FROM b WHERE x = 1 OR s LIKE 'z_' OR "
                        + list(100, " OR ", n -> "s LIKE '%" + n + "._'")
                        + ")",
                "SELECT id FROM a WHERE s NOT LIKE '%y' AND "
                        + list(100, " AND ", n -> "s NOT LIKE '" + n + "%'"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("queries")
    void equalsDuckDbWithAShortPlan(String sql) throws SQLException {
        MpcSqlResult ours = MpcSql.on(database.tables()).parallelism(1).plan(sql);

        assertThat(ours.explain() + ours.table().explain())
                .doesNotContain("LIKE(", "LIKE '", "Sarg[", " OR =")
                .doesNotContainPattern("OR\\(=\\([^)]*\\), =");
        assertThat(ours.explain()).doesNotContain("KEY(");
        database.assertSameAsDuckDb(sql, ours);
    }

    private static String list(int length, String separator, IntFunction<String> item) {
        return IntStream.range(0, length).mapToObj(item).collect(Collectors.joining(separator));
    }
}
