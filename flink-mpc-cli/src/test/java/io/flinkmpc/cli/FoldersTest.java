package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs with {@code key=value} folders. */
class FoldersTest {
    private static final String BROKEN = "item,amount\n1,2,3,4\n\"";

    @TempDir Path folder;

    private void write(String path, String text) throws IOException {
        Files.createDirectories(folder.resolve(path).getParent());
        Files.writeString(folder.resolve(path), text);
    }

    private Call call(String command, String query, String... more) {
        List<Object> arguments = new ArrayList<>(List.of(command, query, "-p", 2));
        arguments.addAll(
                List.of("-i", "t=" + folder.resolve("t"), "-i", "u=" + folder.resolve("u")));
        arguments.addAll(List.of(more));
        return Call.of(arguments.toArray());
    }

    private void writeTwoYears() throws IOException {
        write("t/yr=2023/a.csv", "item,amount\n1,10\n");
        write("t/yr=2024/a.csv", "item,amount\n1,20\n");
        write("u/yr=2023/a.csv", "item,rate\n1,2\n");
        write("u/yr=2024/a.csv", "item,rate\n1,3\n");
    }

    @Test
    void aNaturalJoinIsOnTheFoldersToo() throws IOException {
        writeTwoYears();
        assertThat(call("run", "SELECT yr, amount * rate FROM t NATURAL JOIN u").rows())
                .containsExactlyInAnyOrder("2023,20", "2024,60");
    }

    @Test
    void aRuleMayHaveTheArityOfTheFilesOrOfTheWholeTable() throws IOException {
        writeTwoYears();
        Call call = call("run", "Q(y, sum(a)) :- t(i, a), u(i, _, y)");
        assertThat(call.rows()).containsExactlyInAnyOrder("2023,30", "2024,30");
        assertThat(call.err()).contains("The folders of t give a column yr");
        call("explain", "Q(a) :- t(a, _, _, _)").assertFailed(2, "item, amount, yr");
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "parquet"})
    void readsWhatDuckDbHasPartitioned(String format) throws SQLException {
        List<String> expected = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement duck = connection.createStatement()) {
            duck.execute(
                    """
                    CREATE TABLE t AS SELECT n id, ['a/b=c', '50% +1', 'Zoë: ?', NULL][n % 4 + 1] s,
                      nullif(n % 3 - 1, 0) k, DATE '2024-02-28' + (n % 2)::INT d, n % 2 = 0 b,
                      (n % 2 + 0.5)::DECIMAL(2, 1) x, TIMESTAMP '2024-01-31 10:00:00.25' ts
                    FROM range(12) r(n)
                    """);
            duck.execute(
                    "COPY t TO '%s' (FORMAT %s, PARTITION_BY (s, k, d, b, x, ts))"
                            .formatted(folder.resolve("t"), format));
            try (ResultSet rows =
                    duck.executeQuery(
                            "SELECT concat(id, ',', s, ',', k, ',', d, ',', b, ',', x, ',', ts) FROM t")) {
                while (rows.next()) {
                    expected.add(rows.getString(1));
                }
            }
        }
        String columns = "id, s, k, d, b, x, ts";
        Call call =
                call(
                        "run",
                        (format.equals("csv") ? "SELECT %1$s FROM t" : "Q(%1$s) :- t(%1$s)")
                                .formatted(columns));
        assertThat(call.rows()).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(call.err())
                .contains("s STRING, k BIGINT, d DATE, b BOOLEAN, x DECIMAL(2, 1), ts TIMESTAMP");
    }

    @Test
    void keepsACodeAsTextUnlessItsTypeIsGiven() throws IOException {
        write("t/m=01/_k=a%b/a.csv", "n\n1\n");
        write("t/m=__DEFAULT_PARTITION__/a.csv", "n\n2\n");
        String rule = "Q(n, m, k) :- t(n, m, k)";
        assertThat(call("run", rule).rows()).containsExactlyInAnyOrder("1,01,a%b", "2,,");
        assertThat(
                        call(
                                        "run",
                                        "Q(n, m) :- t(n, m, _), t(_, 1, _), t(n, 1, _)",
                                        "--types",
                                        "m:bigint,n:decimal(2,1)")
                                .rows())
                .containsExactly("1.0,1");
        call("explain", rule, "--types", "m:date").assertFailed(2, "m=01 holds no DATE");
    }

    @Test
    void aKeyThatTheFilesHoldIsTheirs() throws IOException {
        write("t/yr=2023/a.csv", "n,YR\n1,1999\n");
        assertThat(call("run", "SELECT * FROM t WHERE yr = 1999").succeeded().out())
                .isEqualTo("n,YR\n1,1999\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '^',
            textBlock =
                    """
                    Q(sum(a)) :- t(_, a, 2024)                                                      | 20
                    Q(sum(a * b)) :- t(i, a, 2024), t(i, b, '2023')                                 | 200
                    Q(count(*)) :- t(_, _, 1900)                                                    | 0
                    SELECT SUM(amount) FROM t WHERE yr > 2023                                       | 20
                    SELECT COUNT(*) FROM t WHERE yr = 1900                                          | 0
                    SELECT SUM(amount) FROM t WHERE yr IS NULL OR MOD(yr, 2) = 1                    | 17
                    WITH v AS (SELECT * FROM t) SELECT SUM(amount) FROM v WHERE yr <> 2022          | 30
                    SELECT SUM(amount * rate) FROM t JOIN u USING (item) WHERE t.yr IN (2023, 2024) | 150
                    SELECT SUM(a.amount - b.amount) FROM t a JOIN t b USING (item) WHERE a.yr = 2024 AND b.yr = 2023 | 10
                    SELECT SUM(amount) FROM t JOIN u ON amount > rate AND t.yr = 2024               | 40
                    SELECT SUM(amount) FROM t LEFT JOIN u ON amount < rate WHERE t.yr IS NULL       | 7
                    """)
    void neverOpensAFolderThatIsRuledOut(String query, String answer) throws IOException {
        writeTwoYears();
        write("t/yr=2022/a.csv", BROKEN);
        write("t/yr=__HIVE_DEFAULT_PARTITION__/a.csv", "item,amount\n1,7\n");
        Call call = call("run", query);
        assertThat(call.rows()).containsExactly(answer);
        assertThat(call.err()).contains(" of 4 files");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(a, b) :- t(i, a, 2024), t(i, b, _)",
                "SELECT amount FROM t WHERE yr = 2024 OR amount = 1",
                "SELECT amount FROM t WHERE yr = 2024 UNION ALL SELECT amount FROM t",
                "SELECT amount FROM t LEFT JOIN u ON t.item = u.item AND t.yr = 2024"
            })
    void opensEveryFolderThatMayHoldARow(String query) throws IOException {
        writeTwoYears();
        write("t/yr=2022/a.csv", BROKEN);
        call("explain", query).assertFailed(2, "yr=2022");
    }
}
