package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.rounds.LocalRunner;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class LoadOn64WorkersTest extends LoadBounds {
    @Override
    int workers() {
        return 64;
    }

    @Test
    void theTwoSidedInstanceTakesATenthOfAHashPlansLoad() {
        Workload workload = Workload.of("", Instances.twoSided(1_200_000, 80_000_000, 1));
        Map<String, LocalRunner.Outcome> runs = runAll(workload, workers());
        assertThat(runs.get("output-optimal").peakLoad()).isLessThanOrEqualTo(66_000);
        assertThat(workload.run("hash", workers()).peakLoad()).isGreaterThan(600_000);
        assertEven(runs.get("output-optimal"), runs.get("auto"));
    }

    @Test
    void autoIsNearTheBestOnTheLowerBoundInstance() {
        assertEven(
                runAll(Workload.of("", Instances.randomLine3(1_200_000, 6_400_000, 1)), workers())
                        .get("auto"));
    }

    @ParameterizedTest
    @CsvSource({"Wiki-Vote.txt, 202699243", "email-Enron.txt.gz, 4733430782"})
    void pathsOfRealGraphsComeOutEvenly(String file, long paths) {
        Page edges = Workload.graph(file);
        Map<String, LocalRunner.Outcome> runs =
                runAll(Workload.of(file, "ab bc cd", edges, edges, edges), workers());
        assertThat(runs.get("auto").out()).isEqualTo(paths);
        assertEven(runs.get("auto"), runs.get("output-optimal"));
    }

    @Test
    void countingLongPathsTakesLinearLoad() {
        Page edges = Workload.graph("soc-Slashdot0902.txt.gz");
        Page counted = edges.with(Column.repeat(1, edges.rows()));
        JoinProblem problem =
                new JoinProblem(
                        TestQuery.shape("ab bc cd de ef"),
                        List.of("a"),
                        true,
                        List.of(TestQuery.Count.INSTANCE),
                        workers(),
                        "auto");
        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(problem))
                        .run(Collections.nCopies(5, counted), page -> {});
        assertThat(outcome.out()).isPositive();
        assertThat(outcome.peakLoad()).isLessThanOrEqualTo(2L * 5 * edges.rows() / workers());
    }
}
