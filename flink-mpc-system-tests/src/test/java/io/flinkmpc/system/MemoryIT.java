package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Inputs, one key and groups that exceed memory. Prints each run's time, and never judges it. */
class MemoryIT {
    @TempDir Path folder;

    static Stream<Workload> workloads() {
        return Stream.of(System.getProperty("memory.percent").split(","))
                .map(percent -> Long.parseLong(percent) * 100_000)
                .flatMap(
                        unit ->
                                Stream.of(
                                        join(2 * unit),
                                        oneKey(3 * unit),
                                        groups(2 * unit),
                                        comparison(unit),
                                        sparsePairs(unit),
                                        rangeJoin(unit),
                                        antiJoin(unit)));
    }

    /** A row is 50 bytes of CSV. Every key is once on each side, in another order. */
    static Workload join(long rows) {
        String side =
                "SELECT 10000000 + i * %d %% %d AS k, md5(i::TEXT) || '-%s-side-x' AS v FROM range(%d) n(i)";
        return new Workload(
                "join of " + rows + " rows a side",
                "Q(k, x, y) :- R(k, x), S(k, y)",
                Map.of(
                        "R", side.formatted(7919, rows, "r", rows),
                        "S", side.formatted(104_729, rows, "s", rows)),
                "SELECT R.k, R.v, S.v FROM R JOIN S USING (k)");
    }

    /** The other side holds the key twice, among too many others to be sent to every worker. */
    private static Workload oneKey(long rows) {
        return new Workload(
                "one key of " + rows + " rows",
                "Q(x, y) :- R(k, x), S(k, y)",
                Map.of(
                        "R",
                                "SELECT 7 AS k, 'x' || md5(i::TEXT) AS x FROM range(%d) n(i)"
                                        .formatted(rows),
                        "S", "SELECT i // 2 AS k, i AS y FROM range(%d) n(i)".formatted(rows / 2)),
                "SELECT x, y FROM R JOIN S USING (k)");
    }

    /** A quarter of the groups have a second row, far from their first. */
    private static Workload groups(long groups) {
        String rows = "SELECT i * 7919 %% %d AS g, i %% 1000 AS k, i AS v FROM range(%d) n(i)";
        return new Workload(
                groups + " groups",
                "Q(g, count(*), sum(v), max(w)) :- R(g, k, v), S(k, w)",
                Map.of(
                        "R",
                        rows.formatted(groups, groups + groups / 4),
                        "S",
                        "SELECT i % 1000 AS k, i AS w FROM range(1500) n(i)"),
                "SELECT g, count(*), sum(v), max(w) FROM R JOIN S USING (k) GROUP BY g");
    }

    /** All rows have one key. The values are in no order, and every fourth one is missing. */
    private static Map<String, String> oneKeyOfValues(long rows) {
        return Map.of(
                "R",
                "SELECT 7 AS k, i * 7919 %% %d * 4 // 3 AS x FROM range(%d) n(i)"
                        .formatted(rows, rows));
    }

    private static Workload comparison(long rows) {
        return new Workload(
                "comparison on one key of " + rows + " rows",
                "SELECT COUNT(*) AS n FROM R a JOIN R b ON a.k = b.k AND a.x < b.x",
                oneKeyOfValues(rows),
                "SELECT sum(below)::BIGINT FROM (SELECT rank() OVER (ORDER BY x) - 1 AS below FROM R)");
    }

    /** Every degree is 3. */
    private static Workload sparsePairs(long edges) {
        String sql =
                "SELECT c, COUNT(*) AS n, SUM(s + t) AS total FROM"
                        + " (SELECT a.s, b.s AS t, COUNT(*) AS c FROM E a JOIN E b ON a.d = b.d"
                        + " GROUP BY a.s, b.s) pairs GROUP BY c";
        String rows = "SELECT i // 3 AS s, i * 7919 %% %d // 3 AS d FROM range(%d) n(i)";
        return new Workload(
                "pairs of " + edges + " edges",
                sql,
                Map.of("E", rows.formatted(edges, edges)),
                sql);
    }

    private static Workload rangeJoin(long rows) {
        return new Workload(
                "range join of " + rows + " rows",
                "SELECT a.x, b.x AS y FROM R a JOIN R b ON a.x BETWEEN b.x + 1 AND b.x + 2",
                oneKeyOfValues(rows),
                "SELECT a.x, y FROM R a JOIN (SELECT x AS y, x + d AS x FROM R, range(1, 3) n(d)) USING (x)");
    }

    private static Workload antiJoin(long rows) {
        return new Workload(
                "anti join on one key of " + rows + " rows",
                "SELECT x FROM R a WHERE NOT EXISTS"
                        + " (SELECT 1 FROM R b WHERE b.k = a.k AND b.x > a.x AND b.x < a.x + 2)",
                oneKeyOfValues(rows),
                "SELECT x FROM R WHERE x + 1 NOT IN (SELECT x FROM R)");
    }

    /** The hint says that it is small. Each task that reads the facts gets all of it. */
    @Test
    void aDimensionOf300MegabytesIsJoinedInAHeapOf200() throws Exception {
        String query =
                "SELECT %s D.g, COUNT(*) AS n, MAX(D.v) AS v FROM F JOIN D ON F.k = D.k GROUP BY D.g";
        Workload workload =
                new Workload(
                        "large dimension",
                        query.formatted("/*+ BROADCAST(D) */"),
                        Map.of(
                                "F",
                                "SELECT i * 7919 % 1100000 AS k FROM range(2000000) n(i)",
                                "D",
                                "SELECT i AS k, i % 7 AS g, repeat(md5(i::TEXT), 9) AS v FROM range(1000000) n(i)"),
                        query.formatted(""));
        Path output = folder.resolve("output");
        Path report = folder.resolve("load.json");

        Command.of(
                        Project.LAUNCHER,
                        workload.prepare(folder),
                        "-p",
                        2,
                        "--memory",
                        "128m",
                        "-o",
                        output)
                .with("--report", report)
                .environment("JAVA_OPTS", "-Xmx200m")
                .environment("FLINK_MPC_CLASS_DATA", "off")
                .succeed();

        workload.assertAnswer(output);
        assertThat(new ObjectMapper().readTree(report.toFile()).required("reason").asText())
                .contains("in the scan");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("workloads")
    void finishesInHalfAGigabyteOfHeap(Workload workload) throws Exception {
        List<String> run = workload.prepare(folder);
        Path spill = Files.createDirectory(folder.resolve("spill"));
        Path output = folder.resolve("output");
        Path report = folder.resolve("load.json");

        long start = System.nanoTime();
        Command.of(Project.LAUNCHER, run, "-p", 2, "--memory", "256m", "-o", output)
                .with("--report", report)
                .with(
                        "--temp-dir",
                        spill,
                        "--algorithm",
                        System.getProperty("memory.algorithm", "auto"))
                .environment("JAVA_OPTS", "-Xmx512m")
                .environment("FLINK_MPC_CLASS_DATA", "off")
                .succeed();
        double seconds = (System.nanoTime() - start) / 1e9;
        long spilled =
                new ObjectMapper().readTree(report.toFile()).required("spilledBytes").asLong();
        System.out.printf("%s: %.1f s, %d MB spilled%n", workload, seconds, spilled >> 20);

        workload.assertAnswer(output);
        assertThat(spill).isEmptyDirectory();
    }
}
