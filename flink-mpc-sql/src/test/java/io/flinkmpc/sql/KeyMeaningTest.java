package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.sql.tpch.Tpch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An equality of declared tables means one thing, whoever runs its join. */
@Tag("every-flink")
class KeyMeaningTest extends ClusterTest {
    private static final String EVERY_JOIN =
            """
            SELECT 'inner', l.id, r.id FROM l JOIN r ON l.@ = r.@
            UNION ALL SELECT 'full', l.id, r.id FROM l FULL JOIN r ON l.@ = r.@
            UNION ALL SELECT 'anti', id, 0 FROM l WHERE NOT EXISTS (SELECT 1 FROM r WHERE l.@ = r.@)
            UNION ALL SELECT 'scalar', id, (SELECT SUM(r.id) FROM r WHERE l.@ = r.@) FROM l
            """;
    private static final String MEMBERS =
            """
            SELECT 'not in', id FROM l WHERE @ NOT IN (SELECT @ FROM r)
            UNION ALL SELECT 'shared', CAST(COUNT(*) AS INT)
              FROM (SELECT @ FROM l WHERE id < 4 INTERSECT SELECT @ FROM r WHERE id < 14) q
            """;

    @TempDir private static Path folder;
    private static Database database;

    @BeforeAll
    static void createTables() throws SQLException, IOException {
        database = new Database(folder);
        database.add(
                "l",
                "id INT, m DECIMAL(38, 2), f DOUBLE",
                List.of("1,3.25,NaN", "2,4.50,0.1", "3,7.00,0.0", "4,8.00,-0.0", "5,\\N,2.5"));
        database.add(
                "r",
                "id INT, m DECIMAL(4, 3), f FLOAT",
                List.of("11,3.254,NaN", "12,4.500,0.1", "13,3.246,-0.0", "14,7.001,2.5"));
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    private static List<Row> run(String sql) {
        return rowsOf(MpcSql.query(database.tables(), sql));
    }

    private static void assertSameAsDuckDb(String sql) throws SQLException {
        database.assertSameAsDuckDb(sql, MpcSql.on(database.tables()).plan(sql));
    }

    @Test
    void decimalsThatNoOneTypeHoldsMatchByValue() throws SQLException {
        assertSameAsDuckDb(EVERY_JOIN.replace("@", "m"));
        // DuckDB rounds in these two.
        assertThat(run(MEMBERS.replace("@", "m")))
                .containsExactlyInAnyOrder(
                        Row.of("not in", 1),
                        Row.of("not in", 3),
                        Row.of("not in", 4),
                        Row.of("shared", 1));
        assertThat(
                        run(
                                "SELECT id FROM l GROUP BY id HAVING SUM(m) = 3.254 OR SUM(m) IN (4.5, 7.001, 8.004)"))
                .containsExactly(Row.of(2));
    }

    @Test
    void anInstalledEnvironmentMatchesDecimalsByValue(@TempDir Path files) throws IOException {
        TableEnvironment plain = PlainTables.create(RuntimeExecutionMode.BATCH);
        MpcSql.install(plain);
        Path sums = Files.writeString(files.resolve("sums"), "1,3.25\n2,4.50\n");
        Path bills = Files.writeString(files.resolve("bills"), "11,3.254\n12,4.500\n");
        plain.executeSql("CREATE TABLE l (id INT, m DECIMAL(38, 2))" + Tpch.csvAt(sums));
        plain.executeSql("CREATE TABLE r (id INT, m DECIMAL(4, 3))" + Tpch.csvAt(bills));
        String sql = "SELECT l.id, r.id FROM l %s JOIN r ON l.m = r.m";

        assertThat(plain.executeSql(sql.formatted("INNER")).collect())
                .toIterable()
                .containsExactly(Row.of(2, 12));
        assertThat(plain.executeSql(sql.formatted("LEFT")).collect())
                .toIterable()
                .containsExactlyInAnyOrder(Row.of(1, null), Row.of(2, 12));
    }

    @Test
    void floatsMatchByValueAndNanMatchesNan() throws SQLException {
        assertSameAsDuckDb(EVERY_JOIN.replace("@", "f"));
        assertSameAsDuckDb(MEMBERS.replace("@", "f"));
    }

    @Test
    void aCastThatTheUserWroteStillRounds() throws SQLException {
        assertSameAsDuckDb(
                """
                SELECT l.id, r.id FROM l JOIN r ON l.m = CAST(r.m AS DECIMAL(38, 2))
                UNION ALL SELECT l.id, r.id FROM l LEFT JOIN r ON CAST(l.f AS FLOAT) = r.f""");
    }

    @Test
    void anIntegerMatchesOnlyTheDoubleThatHasItsValue() throws IOException {
        createCsv("whole", "v BIGINT", "9007199254740992", "9007199254740993");
        createCsv("near", "v DOUBLE", "9007199254740992");

        assertThat(run("SELECT whole.v, near.v FROM whole LEFT JOIN near ON whole.v = near.v"))
                .containsExactlyInAnyOrder(
                        Row.of(9007199254740992L, 0x1p53), Row.of(9007199254740993L, null));
    }

    @Test
    void digitsPastTheDeclaredMillisecondsMakeNoGroupsOfTheirOwn() throws IOException {
        createCsv(
                "t",
                "k INT, ts TIMESTAMP(3)",
                "1,2024-01-31 10:00:00.123456",
                "1,2024-01-31 10:00:00.123999");
        String grouped =
                "SELECT a.ts, COUNT(*) FROM t a JOIN (VALUES (1)) b (k) ON a.k = b.k %s GROUP BY a.ts";

        for (String sql : List.of(grouped.formatted(""), grouped.formatted("WHERE a.k < 5"))) {
            assertThat(run(sql)).hasSize(1).isEqualTo(rowsOf(database.tables().sqlQuery(sql)));
        }
    }

    @Test
    void aBadValueInAColumnThatIsNotAskedForFailsOnlyWhereItDoesInFlink() throws IOException {
        createCsv("odd", "bad INT, k INT", "x,1", "y,2");
        String product = "SELECT COUNT(*) FROM odd, r";
        String limited =
                "SELECT COUNT(*) FROM (SELECT a.bad FROM odd a JOIN odd b ON a.k = b.k LIMIT 9) q";

        // Flink, too, reads the first column of a table of which it needs none.
        assertThatThrownBy(() -> rowsOf(database.tables().sqlQuery(product)))
                .hasStackTraceContaining("field: bad");
        assertThatThrownBy(() -> run(product)).hasStackTraceContaining("field: bad");
        assertThat(run(limited)).containsExactly(Row.of(2L));
    }

    private static void createCsv(String name, String columns, String... lines) throws IOException {
        Path file = Files.write(folder.resolve(name + ".csv"), List.of(lines));
        createCsvTable(database.tables(), name, columns, file);
    }
}
