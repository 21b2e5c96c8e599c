package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the command finds out about its files is enough for easy joins to be cheap. */
class PlanningTest {
    private static final int ROWS = 40_000;

    @TempDir private Path folder;
    private int workers = 16;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(x, y, v) :- F(a, b, v), D(a, x), D(b, y)",
                "SELECT p.name, COUNT(*) FROM F JOIN D p ON a = p.id JOIN D q ON b = q.id GROUP BY p.name"
            })
    void aStarMovesItsFactsOnceAndAGroupedOneOnlyItsSums(String query) throws IOException {
        JsonNode report =
                run(
                        query,
                        "-i",
                        input("F", "a,b,v", ROWS, i -> i % 100 + "," + i % 97 + "," + i),
                        "-i",
                        input("D", "id,name", 100, i -> i + ",n" + i % 9));

        assertThat(report.get("moved").asDouble())
                .isPositive()
                .isLessThan(query.startsWith("Q") ? 1.3 : 0.1);
        assertThat(report.get("reason").asText())
                .contains("Known: ", "40,000 rows", "Measured: nothing");
        assertThat(report.get("plan").findValuesAsText("operator"))
                .containsSubsequence("broadcast join", "runtime filter", "scan");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(a, e) :- R(a, b), R(b, c), R(c, d), R(d, e)",
                "SELECT p.a, s.b FROM R p JOIN R q ON p.b = q.a JOIN R r ON q.b = r.a JOIN R s ON r.b = s.a"
            })
    void aChainOfUniqueKeysIsPlainHashJoins(String query) throws IOException {
        JsonNode report = run(query, "-i", input("R", "a,b", ROWS, i -> i + "," + i * 7 % ROWS));

        assertThat(report.get("out").asLong()).isEqualTo(ROWS);
        assertThat(report.get("algorithm").asText()).isEqualTo("binary");
        assertThat(report.get("rounds")).hasSize(2);
        assertThat(report.get("moved").asDouble()).isLessThan(3.5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        Q(v, w) :- R(k, v), S(k, w)                                 | 7               | 7
        Q(v, w) :- R(k, v), S(k, w)                                 | k               | k
        SELECT R.v, S.v AS w FROM R JOIN S ON R.k = S.k             | a rather long k | a rather long k
        Q(v, w) :- R(k, v), S(k, w)                                 | 7               | 7#.00
        SELECT R.v, S.v AS w FROM R JOIN S ON R.k = S.k AND R.v <> 0 | 7               | 7
        """)
    void aHotKeyIsSpreadWhateverItsType(String query, String left, String right)
            throws IOException {
        JsonNode report =
                run(
                        query,
                        "-i",
                        input("R", "k,v", ROWS, i -> key(left, i) + "," + (1 + i)),
                        "-i",
                        input("S", "k,v", ROWS, i -> key(right, i) + "," + i));

        assertThat(report.get("out").asLong()).isEqualTo(1_000_000 + ROWS - 1000);
        assertThat(report.get("rounds")).hasSize(3);
        assertThat(report.get("emitted"))
                .allSatisfy(rows -> assertThat(rows.asLong()).isLessThan(80_000));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        Q(a, d) :- E(a, b), E(b, c), E(c, d)                                    | 1
        Q(a, d) :- E(a, b), E(b, c), E(c, d)                                    | node 1
        SELECT p.a, r.b FROM E p JOIN E q ON p.b = q.a JOIN E r ON q.b = r.a    | 1
        """)
    void pathsThroughHubsComeOutEvenly(String query, String prefix) throws IOException {
        Random random = new Random(1);
        int[][] edges = new int[12_000][];
        Arrays.setAll(
                edges,
                i -> random.doubles(2).mapToInt(x -> (int) (5000 * Math.pow(x, 2.5))).toArray());
        // Node 1 stands for NULL, which matches nothing.
        IntFunction<String> name = node -> node == 1 ? "" : prefix + node;
        long[] into = new long[5000];
        long[] from = new long[5000];
        for (int[] edge : edges) {
            from[edge[0]] += edge[0] == 1 ? 0 : 1;
            into[edge[1]] += edge[1] == 1 ? 0 : 1;
        }
        long paths = Arrays.stream(edges).mapToLong(edge -> into[edge[0]] * from[edge[1]]).sum();
        JsonNode report =
                run(
                        query,
                        "-i",
                        input(
                                "E",
                                "a,b",
                                edges.length,
                                i -> name.apply(edges[i][0]) + "," + name.apply(edges[i][1])));

        assertThat(report.get("out").asLong()).isEqualTo(paths);

        assertThat(report.get("emitted"))
                .allSatisfy(rows -> assertThat(rows.doubleValue()).isLessThan(1.5 * paths / 16));
    }

    /** The first thousand rows share a key. Its number stands at the # or else at the end. */
    private static String key(String pattern, int row) {
        return (pattern.contains("#") ? pattern : pattern + "#")
                .replace("#", "" + Math.max(999, row));
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 16, 64})
    void easyAndHardJoinsMoveLittleOnAnyNumberOfWorkers(int p) throws IOException {
        workers = p;
        String facts = input("F", "a,b,v", ROWS, i -> i % 50 + "," + i % 47 + "," + i);
        String names = input("D", "id,name", 50, i -> i + ",n" + i % 9);
        String pairs = input("R", "a,b", ROWS, i -> i + "," + i * 7 % ROWS);
        Path hard = folder.resolve("hard");
        // Below 100·p² tuples, samples are too small to show that a grid is even.
        int in = Math.max(60_000, 100 * p * p);
        Call.of("generate", "two-sided", "--in", in, "--out", in * 200L / 3, "-o", hard)
                .succeeded();
        String[] three =
                IntStream.rangeClosed(1, 3)
                        .boxed()
                        .flatMap(
                                n ->
                                        Stream.of(
                                                "-i",
                                                "R" + n + "=" + hard.resolve("R" + n + ".csv")))
                        .toArray(String[]::new);

        assertThat(
                        run("Q(x, y, v) :- F(a, b, v), D(a, x), D(b, y)", "-i", facts, "-i", names)
                                .get("moved")
                                .asDouble())
                .isLessThan(1.3);
        assertThat(
                        run("Q(a, f) :- R(a, b), R(b, c), R(c, d), R(d, e), R(e, f)", "-i", pairs)
                                .get("moved")
                                .asDouble())
                .isLessThan(3.5);
        assertThat(run("@" + hard.resolve("query.rule"), three).get("moved").asDouble())
                .isLessThan(7);
    }

    @Test
    void longTextsAreNotBroadcast() throws IOException {
        String query = "Q(t, v) :- T(k, t), F(k, v)";
        String texts = input("T", "k,t", 200, i -> i + "," + "x".repeat(5000) + i);
        String facts = input("F", "k,v", ROWS, i -> i + "," + i);

        assertThat(run(query, "-i", texts, "-i", facts).get("pathBytes").asDouble())
                .isLessThanOrEqualTo(
                        1.5
                                * run(query, "-i", texts, "-i", facts, "--algorithm", "hash")
                                        .get("pathBytes")
                                        .asDouble());
    }

    @Test
    void explainSaysWhatIsKnownAndWhatIsLeftToTheJob() throws IOException {
        String rule = "Q(a, d) :- R(a, b), R(b, c), R(c, d)";
        String pairs = input("R", "a,b", ROWS, i -> i + "," + i * 7 % ROWS);

        assertThat(Call.of("explain", rule, "-p", 16).succeeded().out())
                .contains(
                        "Known: nothing",
                        "Measured: the size of each relation",
                        "Plan:\n  adaptive by samples\n    1. hypercube");
        assertThat(Call.of("explain", rule, "-p", 16, "-i", pairs).succeeded().out())
                .contains(
                        "Known: R has 40,000 rows, unique [a], unique [b]",
                        "Measured: nothing",
                        "Plan:\n  hash join on");
    }

    private String input(String name, String header, int rows, IntFunction<String> line)
            throws IOException {
        List<String> lines =
                Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(line)).toList();
        return name + "=" + Files.write(folder.resolve(name + ".csv"), lines);
    }

    private JsonNode run(String query, String... options) throws IOException {
        Path report = folder.resolve("report.json");
        Files.deleteIfExists(report);
        Call.of(
                        Stream.concat(
                                        Stream.of(
                                                "run",
                                                query,
                                                "-p",
                                                workers,
                                                "--discard",
                                                "-D",
                                                "pipeline.auto-generate-uids=false",
                                                "--report",
                                                report),
                                        Stream.of(options))
                                .toArray())
                .succeeded();
        return new ObjectMapper().readTree(report.toFile());
    }
}
