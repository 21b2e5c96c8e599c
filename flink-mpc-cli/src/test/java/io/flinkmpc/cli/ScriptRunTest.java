package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts on the embedded cluster. In their text, {@code ~} stands for the test's folder. */
class ScriptRunTest {
    /** Two lines. */
    private static final String TABLES =
            """
            CREATE TABLE g (x INT, y INT) WITH ('connector'='filesystem', 'path'='~/g', 'format'='csv');
            CREATE TABLE t (x INT, y INT) WITH ('connector'='filesystem', 'path'='~/t', 'format'='csv');
            """;

    private static final String PATHS = "SELECT a.x, b.y FROM g a JOIN g b ON a.y = b.x";

    @TempDir Path folder;

    @BeforeEach
    void writeGraph() throws IOException {
        Files.writeString(folder.resolve("g"), "1,2\n2,3\n2,4\n3,1\n");
    }

    private Call call(String... arguments) {
        return Call.of(Stream.of(arguments).map(word -> word.replace("~", "" + folder)).toArray());
    }

    private List<String> linesUnder(String table) throws IOException {
        List<String> lines = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder.resolve(table))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                lines.addAll(Files.readAllLines(file));
            }
        }
        return lines;
    }

    @Test
    void theManualsScriptDoesWhatItShows() throws IOException {
        String page = Files.readString(Path.of("../docs/command-line.md"));
        List<MatchResult> blocks =
                Pattern.compile("(?s)```(\\w+) ?(\\S*)\n(.*?)```")
                        .matcher(page.substring(page.indexOf("## Scripts")))
                        .results()
                        .limit(3)
                        .toList();
        for (MatchResult block : blocks.subList(0, 2)) {
            Path file = folder.resolve(block.group(2));
            Files.writeString(
                    file, block.group(3).replace("'path' = '", "'path' = '" + folder + "/"));
        }
        List<String> console = blocks.get(2).group(3).lines().toList();
        String arguments =
                console.get(0).replace("$ bin/flink-mpc ", "").replaceAll("[@=]", "$0~/");

        Call call = call(arguments.split(" ")).succeeded();

        assertThat(call.out().lines()).isEqualTo(console.subList(1, console.size()));
        assertThat(call.err()).contains("peak");
        assertThat(linesUnder("sales/city=Oslo")).containsExactly("{\"total\":42}");
    }

    @Test
    void theReportFolderGetsAPageThatNamesTheHotKeyUnlessValuesAreOff() throws IOException {
        Files.writeString(folder.resolve("g"), "1,987654321\n".repeat(200) + "987654321,2\n");
        String join = "SELECT COUNT(*) FROM g a JOIN g b ON a.y = b.x AND a.x + 1 <= b.y;";
        String script =
                TABLES
                        + "SET 'mpc.sql.report-dir' = '~/shown';"
                        + join
                        + "SET 'mpc.sql.report-dir' = '~/hidden'; SET 'mpc.report.key-values' = 'false';"
                        + join;

        assertThat(call("run", script, "-p", "2").succeeded().err())
                .contains("have the same key")
                .doesNotContain("987654321");

        assertThat(String.join("", linesUnder("shown")))
                .contains("<td>y</td><td><code>987654321</code>", "\"values\": [\"987654321\"]");
        assertThat(String.join("", linesUnder("hidden")))
                .contains("<td>y</td><td><i>left out</i>")
                .doesNotContain("987654321");
    }

    @Test
    void statementsSeeWhatThoseBeforeThemWroteAndSet() throws IOException {
        String script =
                TABLES
                        + """
                        SET 'mpc.parallelism' = '3';
                        BEGIN STATEMENT SET;
                          INSERT INTO t %s;
                          INSERT INTO t VALUES (0, 0);
                        END;
                        RESET 'mpc.parallelism';
                        EXECUTE STATEMENT SET BEGIN INSERT INTO t SELECT g.y, 9 FROM t JOIN g USING (y, x); END;
                        SELECT COUNT(*) AS n FROM t JOIN g USING (x);
                        SET mpc.sql.enabled = false;
                        SELECT COUNT(*) AS m FROM t JOIN g USING (x);
                        SHOW TABLES"""
                                .formatted(PATHS);

        Call call = call("run", script, "-p", "2", "--report", "~/load.json").succeeded();

        assertThat(linesUnder("t")).containsExactlyInAnyOrder("0,0", "1,3", "1,4", "2,1", "3,2");
        assertThat(call.out()).isEqualTo("n\n5\nm\n5\ntable name\ng\nt\n");
        assertThat(call.err())
                .containsSubsequence("Line 4: done", "p = 3", "Line 9: done", "p = 2", "Line 10: ")
                .containsPattern("Line 12: done in \\S+ s\n$");
        assertThat(folder.resolve("load.json")).content().contains("join 3: ");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '#',
            value = {
                "SELECT nothing FROM g | 2 | line 4, column 10",
                "SELECT 1 1 | 2 | line 4, column 12",
                "INSERT INTO t SELECT x FROM g | 2 | Different number of columns",
                "CREATE TABLE g (x INT) WITH ('connector' = 'print') | 2 | already exists",
                "SET 'execution.runtime-mode' = 'streaming' | 2 | batch mode",
                "SET 'parallelism.default' = 'many' | 2 | many",
                "ADD JAR '~/absent.jar' | 2 | absent.jar",
                "BEGIN STATEMENT SET; SHOW TABLES; END | 2 | only INSERT",
                "SELECT * FROM g /*+ OPTIONS('connector' = 'kafka') */ | 2 | --jar",
                "SELECT * FROM g /*+ OPTIONS('path' = '~/absent') */ | 2 | absent",
                "SELECT * FROM g a LEFT JOIN g b ON a.y = b.x AND RAND() < a.x | 2 | Strict mode",
                "INSERT INTO t SELECT x, CAST(CONCAT('n', CAST(y AS STRING)) AS INT) FROM g | 1 | For input string"
            })
    void anErrorNamesItsLineAndEndsTheScript(String wrong, int status, String message) {
        String script = TABLES + "-- it's wrong:\n  " + wrong + ";\nSHOW TABLES;";

        call("run", script, "--strict").assertFailed(status, "statement at line 4 failed", message);
    }

    @Test
    void inputsKeepTheCommandsMeaningAndDeclaredTablesFlinks() throws IOException {
        Files.writeString(folder.resolve("i.csv"), "k,value\n1,4\n1,5\n7,0\n");
        String script =
                TABLES
                        + """
                        CREATE VIEW v AS SELECT k, "value" FROM i SEMI JOIN g ON k = x WHERE k != 2;
                        INSERT INTO t SELECT K::INT, (10 * AVG(value))::INT FROM v WHERE k != 0 GROUP BY 1;
                        SELECT AVG(value) AS inferred, (SELECT AVG(y) FROM g) AS declared FROM i WHERE k = 1;""";

        assertThat(call("run", script, "-i", "i=~/i.csv").rows()).containsExactly("4.5,2");
        assertThat(linesUnder("t")).containsExactly("1,45");
        call("run", script, "-i", "t=~/i.csv")
                .assertFailed(2, "line 2", "t is the name of an input");
    }

    @Test
    void outputTakesExactlyOneQueryAndIsCheckedFirst() throws IOException {
        String insert = TABLES + "INSERT INTO t " + PATHS + ";";

        call("run", insert, "-o", "~/o.csv").assertFailed(2, "the script has 0");
        call("run", insert + "TABLE t", "-o", "~/g").assertFailed(2, "--overwrite");
        assertThat(folder.resolve("t")).doesNotExist();

        call("run", insert + "TABLE t", "-o", "~/o.csv").succeeded();
        assertThat(linesUnder("o.csv"))
                .containsExactlyInAnyOrder("x,y", "1,3", "1,4", "2,1", "3,2");
    }

    @Test
    void explainShowsTheJoinsAndWritesNothing() {
        String script =
                TABLES
                        + """
                        CREATE TABLE c WITH ('connector'='filesystem', 'path'='~/t', 'format'='csv') AS %s;
                        ANALYZE TABLE g COMPUTE STATISTICS;
                        INSERT INTO t SELECT c.x, g.y FROM c LEFT JOIN g ON c.y = g.x"""
                                .formatted(PATHS);

        assertThat(call("explain", script).succeeded().out())
                .containsSubsequence(
                        "Line 3:", ") :- g", "Line 4: not run", "Line 5:", "OPTIONAL g(");
        assertThat(folder.resolve("t")).doesNotExist();
    }

    @Test
    void jarsBringConnectorsAndFunctions() throws IOException {
        String source = "src/test/resources/connector";
        String classes = folder.resolve("classes").toString();
        tool("javac", "-proc:none", "-d", classes, source + "/Digits.java");
        tool("jar", "-cf", folder + "/a b.jar", "-C", classes, ".", "-C", source, "META-INF");
        String script =
                TABLES
                        + """
                        CREATE TABLE d (i INT) WITH ('connector' = 'digits');
                        CREATE TEMPORARY FUNCTION square AS 'Digits$Square';
                        INSERT OVERWRITE t SELECT i, square(y) FROM d JOIN g ON i = x;
                        SELECT SUM(square(i)) AS total FROM d JOIN t ON i = y;""";

        assertThat(call("run", script, "--jar", "~/a b.jar").rows()).containsExactly("98");
        assertThat(call("run", "ADD JAR '~/a b.jar';" + script).rows()).containsExactly("98");
        call("run", script).assertFailed(2, "line 4", "no class Digits$Square", "--jar");
        call("run", script, "--jar", "~/g").assertFailed(2, "Cannot use the jar");
    }

    private static void tool(String name, String... arguments) {
        assertThat(
                        ToolProvider.findFirst(name)
                                .orElseThrow()
                                .run(System.out, System.err, arguments))
                .isZero();
    }
}
