package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.LocalRunner;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The load and balance that the algorithms promise, on a number of workers with IN ≥ 100·p². */
abstract class LoadBounds {
    private static final double EVEN = 1.5;

    abstract int workers();

    @TestFactory
    Stream<DynamicTest> line3StaysWithinTwiceItsBound() {
        return each(
                Workloads.line3(in()),
                workload -> {
                    Map<String, LocalRunner.Outcome> runs = runAll(workload);
                    LocalRunner.Outcome outcome = runs.get("output-optimal");
                    assertThat((double) outcome.peakLoad())
                            .isLessThanOrEqualTo(2 * outputOptimal(workload, outcome));
                    assertThat(outcome.rounds()).hasSizeLessThanOrEqualTo(16);
                    assertThat((double) runs.get("worst-case-optimal").peakLoad())
                            .isLessThanOrEqualTo(workload.in() / Math.sqrt(workers()));
                    assertEven(outcome, runs.get("yannakakis"), runs.get("auto"));
                });
    }

    @TestFactory
    Stream<DynamicTest> acyclicJoinsStayWithinTheOutputOptimalBound() {
        return each(
                Workloads.acyclic(in()),
                workload -> {
                    Map<String, LocalRunner.Outcome> runs = runAll(workload);
                    LocalRunner.Outcome outcome = runs.get("output-optimal");
                    assertThat((double) outcome.peakLoad())
                            .isLessThanOrEqualTo(
                                    workload.relations().size() * outputOptimal(workload, outcome));
                    assertEven(outcome, runs.get("auto"));
                });
    }

    @TestFactory
    Stream<DynamicTest> hierarchicalJoinsStayWithinTheInstanceBound() {
        return each(
                Workloads.hierarchical(in()),
                workload -> {
                    Map<String, LocalRunner.Outcome> runs = runAll(workload);
                    LocalRunner.Outcome outcome = runs.get("instance-optimal");
                    double bound =
                            workload.in() / workers()
                                    + outcome.facts().numbers().get(Facts.BOUND + "instance");
                    assertThat((double) outcome.peakLoad())
                            .isLessThanOrEqualTo((workload.relations().size() + 1) * bound);
                    assertEven(outcome, runs.get("auto"));
                });
    }

    @TestFactory
    Stream<DynamicTest> trianglesStayWithinTheWorstCaseBound() {
        return each(
                Workloads.triangles(in()),
                workload ->
                        assertThat((double) runAll(workload).get("worst-case-optimal").peakLoad())
                                .isLessThanOrEqualTo(
                                        3 * workload.in() / Math.pow(workers(), 2.0 / 3)));
    }

    /** Runs all algorithms, which must agree on OUT; auto must be near the best of the others. */
    static Map<String, LocalRunner.Outcome> runAll(Workload workload, int workers) {
        Map<String, LocalRunner.Outcome> runs = new LinkedHashMap<>();
        for (String algorithm : Planner.fitting(workload.problem("auto", workers))) {
            if (!algorithm.equals("hash")) {
                runs.put(algorithm, workload.run(algorithm, workers));
            }
        }
        LocalRunner.Outcome auto = runs.get("auto");
        runs.forEach(
                (algorithm, outcome) -> {
                    assertThat(outcome.out()).as(algorithm).isEqualTo(auto.out());
                    assertThat((double) auto.peakLoad())
                            .as("auto against " + algorithm)
                            .isLessThanOrEqualTo(1.5 * outcome.peakLoad());
                });
        return runs;
    }

    static void assertEven(LocalRunner.Outcome... outcomes) {
        for (LocalRunner.Outcome outcome : outcomes) {
            if (outcome.out() >= 10_000L * outcome.emitted().length) {
                assertThat(outcome.imbalance())
                        .as(outcome.facts().texts().toString())
                        .isLessThanOrEqualTo(EVEN);
            }
        }
    }

    private Map<String, LocalRunner.Outcome> runAll(Workload workload) {
        return runAll(workload, workers());
    }

    private int in() {
        return 100 * workers() * workers();
    }

    private double outputOptimal(Workload workload, LocalRunner.Outcome outcome) {
        return (workload.in() + Math.sqrt(workload.in() * outcome.out())) / workers();
    }

    private static Stream<DynamicTest> each(List<Workload> workloads, Consumer<Workload> check) {
        return DynamicTest.stream(workloads.stream(), Workload::name, check::accept);
    }
}
