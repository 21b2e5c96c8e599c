package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.LoadReport;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables give the same rows whether flink-mpc or Flink reads their files. */
@Tag("every-flink")
class CsvTablesTest extends ClusterTest {
    /** A source of file names, and our parser. Flink 1 names that after the table. */
    private static final String OUR_READER = "Source: g -> (parse|g\\[\\d+])";

    private static final String JOIN = "SELECT p.src, q.dst FROM g p JOIN g q ON p.dst = q.src";

    private final StreamExecutionEnvironment environment = newEnvironment();
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(environment);

    @TempDir private Path folder;

    @Test
    void aFolderIsReadAsFlinkReadsIt() throws IOException {
        Path nested = Files.createDirectories(folder.resolve("with space%/more"));
        Files.writeString(folder.resolve("plain.csv"), "1,2\n");
        Files.writeString(folder.resolve("empty.csv"), "");
        Files.writeString(folder.resolve("_SUCCESS"), "not a row");
        Files.writeString(nested.resolve("marked.csv"), "\ufeff2,3\n");
        try (OutputStream out =
                new GZIPOutputStream(Files.newOutputStream(nested.resolve("packed.csv.gz")))) {
            out.write("2,4\n2,5\r2,6\n".getBytes(StandardCharsets.UTF_8));
        }
        create("(src INT, dst INT)", "");

        assertThat(rowsOf(MpcSql.query(tables, JOIN)))
                .containsExactlyInAnyOrder(Row.of(1, 3), Row.of(1, 4), Row.of(1, 5), Row.of(1, 6));
        assertThat(firstVertex(JOIN)).matches(OUR_READER + " -> Q1: read g");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            textBlock =
                    """
            (src INT, dst INT)                            | , 'csv.allow-comments' = 'true' | #x;1,2;2,3
            (src INT, dst INT)                            | , 'csv.escape-character' = '!'  | 1,!2;2,3
            (src INT, dst INT)                            | , 'csv.ignore-parse-errors' = 'true' | 1,2;x,y;2,3
            (src INT PRIMARY KEY NOT ENFORCED, dst INT)   | , 'csv.ignore-parse-errors' = 'true' | src,dst;1,2;2,3
            (src INT, dst INT, k INT) PARTITIONED BY (k)  | ""                              | 1,2;2,3
            (src INT, twice INT, dst AS twice / 2)        | ""                              | 1,4;2,6
            (src INT, bad INT, dst INT)                   | ""                              | 1,x,2;2,y,3
            (src INT, dst INT, `file.name` STRING NOT NULL METADATA) | ""                   | 1,2;2,3
            """)
    void optionsAndColumnsKeepTheirMeaning(String columns, String options, String lines)
            throws IOException {
        Files.writeString(
                Files.createDirectory(folder.resolve("k=1")).resolve("g.csv"),
                lines.replace(';', '\n'));
        create(columns, options);

        assertThat(rowsOf(MpcSql.query(tables, JOIN))).containsExactly(Row.of(1, 3));
    }

    @Test
    void aHintChangesHowOneOfTwoScansReads() throws IOException {
        Files.writeString(folder.resolve("g.csv"), "1,2\n2,3\n");
        create("(src INT, dst INT)", "");

        assertThat(
                        rowsOf(
                                MpcSql.query(
                                        tables,
                                        "SELECT p.src, q.dst FROM g p JOIN g /*+ OPTIONS('csv.null-literal' = '3') */ q ON p.dst = q.src")))
                .containsExactly(Row.of(1, null));
    }

    @Test
    void filtersThatAreAlwaysTrueOrVeryLongRun() throws IOException {
        Files.writeString(folder.resolve("g.csv"), "1,2\n2,3\n2,4\n");
        create("(src INT, dst INT)", "");
        String even =
                IntStream.range(0, 2000)
                        .mapToObj(i -> "" + 2 * i)
                        .collect(Collectors.joining(", "));
        String flagged =
                "SELECT p.k, p.v FROM (SELECT src AS k, dst AS v, TRUE AS ok FROM g) p JOIN (VALUES (1)) q(k) ON p.k = q.k WHERE p.ok";

        assertThat(rowsOf(MpcSql.query(tables, flagged))).containsExactly(Row.of(1, 2));
        assertThat(rowsOf(MpcSql.query(tables, JOIN + " WHERE q.dst IN (" + even + ")")))
                .containsExactly(Row.of(1, 4));
    }

    @Test
    void aBadValueIsFlinksError() throws IOException {
        Files.writeString(folder.resolve("g.csv"), "1,2\n2,three\n");
        create("(src INT, dst INT)", "");

        assertThatThrownBy(() -> rowsOf(MpcSql.query(tables, JOIN)))
                .hasStackTraceContaining("Fail to deserialize at field: dst");
    }

    @Test
    void aFilteredTableIsOursToParseAndTwoWorkersTakeOneRound() throws Exception {
        Files.writeString(folder.resolve("g.csv"), "1,2\n2,3\n2,4\n");
        create("(src INT, dst INT)", "");
        String sql = JOIN + " WHERE q.dst > 3";

        LoadReport report = reportOf(MpcSql.on(tables).parallelism(2).plan(sql));

        assertThat(report.out()).isEqualTo(1);
        assertThat(report.rounds()).hasSize(1);
        assertThat(firstVertex(sql)).matches(OUR_READER + " -> .*");
    }

    private void create(String columns, String options) {
        tables.executeSql(
                "CREATE TABLE g %s WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s' %s)"
                        .formatted(columns, folder.toUri(), options));
    }

    private String firstVertex(String sql) {
        tables.toDataStream(MpcSql.query(tables, sql)).sinkTo(new DiscardingSink<>());
        return environment
                .getStreamGraph()
                .getJobGraph()
                .getVerticesSortedTopologicallyFromSources()
                .get(0)
                .getName();
    }
}
