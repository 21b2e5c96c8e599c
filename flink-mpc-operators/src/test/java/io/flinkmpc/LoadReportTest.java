package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport.Round;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LoadReportTest {
    private final LoadReport two =
            new LoadReport(
                    "hypercube",
                    "cyclic",
                    2,
                    10,
                    7,
                    List.of(
                            new Round("a \"b\"\n", List.of(6L, 4L), List.of(60L, 40L)),
                            new Round(
                                    "c",
                                    List.of(1L, 5L),
                                    List.of(10L, 50L),
                                    List.of(1L, 0L),
                                    List.of(2L, 3L))),
                    List.of(3L, 4L),
                    Map.of("linear", 5.0),
                    12,
                    "it is \\ best",
                    Map.of("binhc", Double.POSITIVE_INFINITY),
                    Map.of("linear", "a note"),
                    8,
                    new LoadReport.Operator(
                            "hash join",
                            "on [b]",
                            7.0,
                            90.0,
                            new LoadReport.Actual(7, 160, 5, 8, 17),
                            List.of(LoadReport.Operator.named("scan"))),
                    List.of(
                            new LoadReport.HotKey(
                                    "R", List.of("b"), List.of("x\"y"), false, 4, 0.5, "spread"),
                            new LoadReport.HotKey(
                                    "S", List.of("b", "c"), List.of(), true, 2, 0.25, "dropped")),
                    null,
                    List.of());

    @Test
    void json() {
        assertThat(two.toJson())
                .isEqualTo(
                        """
                        {
                          "summary": ["The job took 12 ms, and flink-mpc used 5 ms of processor time, 100% of \
                        it for the hash join on [b].", "No worker was overloaded, although 50% of the \
                        rows of R have the same key (b).", "8 B went to disk for lack of memory, so give \
                        the job more (--memory, or taskmanager.memory.managed.size)."],
                          "algorithm": "hypercube",
                          "queryClass": "cyclic",
                          "workers": 2,
                          "in": 10,
                          "out": 7,
                          "peakLoad": 6,
                          "totalLoad": 9,
                          "pathLoad": 11,
                          "pathBytes": 110,
                          "moved": 1.6,
                          "bounds": {"linear": 5.0},
                          "boundNotes": {"linear": "a note"},
                          "reason": "it is \\\\ best",
                          "predictedLoads": {"binhc": null},
                          "jobMillis": 12,
                          "spilledBytes": 8,
                          "emitted": [3, 4],
                          "hotKeys": [
                            {"relation": "R", "columns": ["b"], "values": ["x\\"y"], "rows": 4, \
                        "share": 0.5, "handling": "spread"},
                            {"relation": "S", "columns": ["b", "c"], "values": [null, null], \
                        "rows": 2, "share": 0.25, "handling": "dropped"}
                          ],
                          "plan": {"operator": "hash join", "detail": "on [b]", "estimatedRows": 7.0, \
                        "estimatedCost": 90.0, "rows": 7, "bytes": 160, "cpuMillis": 5, \
                        "spilledBytes": 8, "enumerated": 17, "inputs": [
                            {"operator": "scan", "detail": "", "estimatedRows": null, \
                        "estimatedCost": null, "inputs": []}]},
                          "rounds": [
                            {"name": "a \\"b\\"\\u000a", "received": [6, 4], "bytes": [60, 40], \
                        "statistics": [0, 0], "cpuMillis": [0, 0]},
                            {"name": "c", "received": [1, 5], "bytes": [10, 50], \
                        "statistics": [1, 0], "cpuMillis": [2, 3]}
                          ]
                        }
                        """);
    }

    @Test
    void mergingPadsTheNarrowerJoinAndKeepsTheCommonBounds() {
        Round only = new Round("d", List.of(9L), List.of(90L));
        Map<String, Double> bounds = Map.of("linear", 9.0, "binary", 10.0);
        LoadReport one =
                new LoadReport(
                        "hash",
                        "cyclic",
                        1,
                        9,
                        2,
                        List.of(only),
                        List.of(2L),
                        bounds,
                        12,
                        "",
                        Map.of(),
                        Map.of(),
                        0);

        LoadReport merged = LoadReport.merge(List.of(two, one));

        assertThat(merged.algorithm()).isEqualTo("hypercube+hash");
        assertThat(merged.queryClass()).isEqualTo("cyclic");
        assertThat(List.of(merged.in(), merged.out(), merged.peakLoad(), merged.totalLoad()))
                .containsExactly(19L, 9L, 9L, 16L);
        assertThat(merged.emitted()).containsExactly(5L, 4L);
        assertThat(merged.rounds())
                .last()
                .isEqualTo(new Round("join 2: d", List.of(9L, 0L), List.of(90L, 0L)));
        assertThat(merged.plan().inputs())
                .extracting(LoadReport.Operator::operator)
                .containsExactly("hash join", "hash");
        assertThat(merged.joins()).containsExactly(two, one);
        assertThat(merged.hotKeys()).isEqualTo(two.hotKeys());
        assertThat(merged.bounds()).isEqualTo(Map.of("linear", 14.0));
    }
}
