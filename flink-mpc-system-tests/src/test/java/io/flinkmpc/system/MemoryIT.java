package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Inputs, one key and groups that exceed memory. Prints each run's time, and never judges it. */
class MemoryIT {
    @TempDir Path folder;

    static Stream<Workload> workloads() {
        return Stream.of(System.getProperty("memory.percent").split(","))
                .map(percent -> Long.parseLong(percent) * 100_000)
                .flatMap(unit -> Stream.of(join(2 * unit), oneKey(3 * unit), groups(2 * unit)));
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
