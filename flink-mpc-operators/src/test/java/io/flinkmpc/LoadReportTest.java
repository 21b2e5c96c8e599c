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
                            new Round("c", List.of(1L, 5L), List.of(10L, 50L))),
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
                            List.of(LoadReport.Operator.named("scan"))));

    @Test
    void json() {
        assertThat(two.toJson())
                .isEqualTo(
                        """
                        {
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
                          "plan": {"operator": "hash join", "detail": "on [b]", "estimatedRows": 7.0, \
                        "estimatedCost": 90.0, "inputs": [
                            {"operator": "scan", "detail": "", "estimatedRows": null, \
                        "estimatedCost": null, "inputs": []}]},
                          "rounds": [
                            {"name": "a \\"b\\"\\u000a", "received": [6, 4], "bytes": [60, 40]},
                            {"name": "c", "received": [1, 5], "bytes": [10, 50]}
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
        assertThat(merged.bounds()).isEqualTo(Map.of("linear", 14.0));
    }
}
