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
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** DuckDB writes the inputs and reads the outputs. */
class ParquetTest {
    private static final String COLUMNS = "i, s, d, wide, f, x, b, dt, ts, u, raw";

    @TempDir Path folder;
    private Connection connection;
    private Statement duck;
    private Path parts;

    @BeforeEach
    void writeAPartInEachCompression() throws SQLException, IOException {
        connection = DriverManager.getConnection("jdbc:duckdb:");
        duck = connection.createStatement();
        duck.execute(
                """
                CREATE TABLE t AS SELECT n::INT i, nullif('ü' || n % 7, 'ü3') s,
                  (n / 8 - 9)::DECIMAL(9, 3) d, (n * -1e20)::DECIMAL(30, 2) wide, (n / 3)::FLOAT f,
                  n / 7 x, n % 2 = 0 b, DATE '1960-01-01' + n::INT dt,
                  TIMESTAMP '1969-12-31' + to_microseconds(n * 123456789) ts,
                  18446744073709551615::UBIGINT - n::UBIGINT u, encode('b' || n) raw, [n] nested
                FROM range(15000) r(n)
                """);
        parts = Files.createDirectory(folder.resolve("parts"));
        String[] codecs = {"snappy", "zstd", "gzip", "lz4_raw", "brotli", "uncompressed"};
        for (int part = 0; part < codecs.length; part++) {
            duck.execute(
                    "COPY (FROM t WHERE i %% 6 = %d) TO '%s' (FORMAT parquet, COMPRESSION %s, %s)"
                            .formatted(
                                    part,
                                    parts.resolve("p" + part),
                                    codecs[part],
                                    "ROW_GROUP_SIZE 2048"));
        }
    }

    @AfterEach
    void disconnect() throws SQLException {
        connection.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Q(%1$s) :- t(%1$s, _)", "SELECT %1$s FROM t"})
    void copiesEveryTypeUnchanged(String query) throws SQLException {
        Path output = folder.resolve("out.parquet");
        String names = query.startsWith("Q") ? COLUMNS : COLUMNS.replace("raw", "`raw`");
        Call.of("run", query.formatted(names), "-i", "t=" + parts, "-o", output).succeeded();
        String ours = "read_parquet('" + output + "/*.parquet')";
        try (ResultSet counts =
                duck.executeQuery(
                        "SELECT (SELECT count(*) FROM %1$s), count(*) FROM (FROM %1$s INTERSECT SELECT %2$s FROM t)"
                                .formatted(ours, COLUMNS))) {
            counts.next();
            assertThat(counts.getLong(1)).isEqualTo(15_000).isEqualTo(counts.getLong(2));
        }
    }

    private String store(String query) throws SQLException {
        Path file = folder.resolve("one.parquet");
        duck.execute("COPY (" + query + ") TO '" + file + "'");
        return "t=" + file;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(min(i), max(i), max(a)) :- t(i, a)",
                "SELECT MIN(i), MAX(i), MAX(a) FROM t"
            })
    void ordersIntervalsAndTheEndOfTheDay(String query) throws SQLException {
        String input =
                store(
                        """
                        FROM (VALUES (INTERVAL '1 month', TIME '24:00:00'), (INTERVAL '256 days', TIME '00:00:00'),
                          (INTERVAL '1.5 seconds', TIME '23:59:59')) v(i, a)
                        """);
        Call call = Call.of("run", query, "-i", input, "-p", 1);
        assertThat(call.rows())
                .singleElement()
                .asString()
                .matches("1\\.50*,22118400(\\.0+)?,24:00:00");
        assertThat(call.err()).contains("INTERVAL, read as seconds");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT UPPER(s) FROM t",
                "SELECT s FROM t WHERE s = 'ann'",
                "SELECT s FROM t WHERE s LIKE 'a%'"
            })
    void namesTheOptionWhereBytesAreUsedAsText(String query) throws SQLException {
        String input = store("SELECT 'ann'::BLOB s");
        Call refused = Call.of("explain", query, "-i", input);
        refused.assertFailed(2, "stored as bytes");
        assertThat(refused.err().lines())
                .anyMatch(line -> line.matches("flink-mpc: .*--types t=s:text"));
        Call.of("explain", query, "-i", input, "--types", "t=s:text").succeeded();
    }

    @Test
    void writesNanosecondsOfAnyYearAsInt96() throws IOException {
        String last = "9999-12-31 23:59:59.999999999";
        String input = "t=" + Files.writeString(folder.resolve("t.csv"), "at\n" + last + "\n");
        Path output = folder.resolve("out.parquet");
        String copy = "Q(at) :- t(at)";
        Call.of("run", copy, "-i", input, "-o", output).assertFailed(2, last, "--int96");
        Call.of("run", copy, "-i", input, "-o", output, "--int96").succeeded();
        assertThat(Call.of("run", copy, "-i", "t=" + output).rows()).containsExactly(last);
    }

    @Test
    void writesBackTheLastDayOfAnInt96Column() throws IOException, SQLException {
        String input =
                "t=" + Files.writeString(folder.resolve("t.csv"), "ts\n9999-12-31 23:59:59.5\n");
        Path old = folder.resolve("old.parquet");
        Path output = folder.resolve("out.parquet");
        Call.of("run", "Q(ts) :- t(ts)", "-i", input, "-o", old, "--int96").succeeded();
        Call.of("run", "SELECT ts FROM t", "-i", "t=" + old, "-o", output).succeeded();
        for (Path written : List.of(old, output)) {
            try (ResultSet row =
                    duck.executeQuery("SELECT ts::TEXT FROM '" + written + "/*.parquet'")) {
                row.next();
                assertThat(row.getString(1)).isEqualTo("9999-12-31 23:59:59.5");
            }
        }
    }

    @Test
    void joinsAStoredNumberWithTextAndRefusesANestedColumn() throws IOException {
        String keys = "k=" + Files.writeString(folder.resolve("k.csv"), "key\n8\n08\nnone\n");
        String rule = "Q(i, s) :- k(i), t(i, s, _, _, _, _, _, _, _, _, _, _)";
        assertThat(Call.of("run", rule, "-i", keys, "-i", "t=" + parts).rows())
                .containsExactly("8,ü1");
        Call.of("explain", "SELECT * FROM t", "-i", "t=" + parts).assertFailed(2, "nested", "list");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(i, d, ts, ns) :- t(i, d, ts, ns), t(_, _, _, ts)",
                "SELECT a.* FROM t a JOIN t b ON a.ts = b.ns"
            })
    void keepsInfiniteDatesThroughAJoinAndThroughCsv(String query) throws SQLException {
        Path input = folder.resolve("ends.parquet");
        Path csv = folder.resolve("out.csv");
        Path output = folder.resolve("out.parquet");
        duck.execute(
                """
                CREATE TABLE ends AS SELECT i, v::DATE d, v::TIMESTAMP ts, v::TIMESTAMP_NS ns
                FROM (VALUES (1, 'infinity'), (2, '-infinity'), (3, '2024-01-31')) r(i, v);
                COPY ends TO '%s'
                """
                        .formatted(input));

        Call call = Call.of("run", query, "-i", "t=" + input, "-o", csv).succeeded();
        Call.of("run", query, "-i", "t=" + csv, "-o", output).succeeded();

        assertThat(call.err()).contains("Column d of t has infinite values");
        assertThat(csv)
                .content()
                .contains("1,infinity,infinity,infinity\n", "2,-infinity,-infinity,-infinity\n");
        try (ResultSet same =
                duck.executeQuery(
                        "SELECT count(*) FROM (FROM '%s/*.parquet' INTERSECT FROM ends)"
                                .formatted(output))) {
            same.next();
            assertThat(same.getLong(1)).isEqualTo(3);
        }
    }
}
