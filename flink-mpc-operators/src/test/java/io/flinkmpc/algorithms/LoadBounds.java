package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.LocalRunner;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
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
                    assertEven(outcome, runs.get("yannakakis"));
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
                            .isLessThanOrEqualTo(2 * outputOptimal(workload, outcome));
                    assertEven(outcome);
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
                    assertThat((double) outcome.peakLoad()).isLessThanOrEqualTo(2 * bound);
                    assertEven(outcome);
                });
    }

    @TestFactory
    Stream<DynamicTest> trianglesStayWithinTheWorstCaseBound() {
        return each(
                Workloads.triangles(in()),
                workload ->
                        assertThat((double) runAll(workload).get("worst-case-optimal").peakLoad())
                                .isLessThanOrEqualTo(
                                        2 * workload.in() / Math.pow(workers(), 2.0 / 3)));
    }

    @Test
    void yannakakisBreaksTheOutputOptimalBoundOnTwoSidedInstances() {
        List<Workload> hard =
                Stream.concat(Workloads.line3(in()).stream(), Workloads.acyclic(in()).stream())
                        .filter(workload -> workload.name().startsWith("two-sided"))
                        .toList();
        assertThat(hard).hasSize(3);
        for (Workload workload : hard) {
            LocalRunner.Outcome plain = workload.run("yannakakis", workers());

            assertThat((double) plain.peakLoad())
                    .as(workload.name())
                    .isGreaterThan(2 * outputOptimal(workload, plain));
        }
    }

    @Test
    void aGridBreaksTheTrianglesBoundAroundAHub() {
        Page spokes =
                Workload.tuples(
                        in() / 3,
                        i ->
                                i % 2 == 0
                                        ? Workloads.row(0, 1 + i / 2)
                                        : Workloads.row(1 + i / 2, 0));
        Workload hub = Workload.of("", "ab bc ca", spokes, spokes, spokes);
        double bound = hub.in() / Math.pow(workers(), 2.0 / 3);

        assertThat((double) hub.run("worst-case-optimal", workers()).peakLoad()).isLessThan(bound);
        assertThat((double) hub.run("hypercube", workers()).peakLoad()).isGreaterThan(1.5 * bound);
    }

    @Test
    void hashJoinsBreakBothGuaranteesOnAHotKey() {
        Page hot = Workload.tuples(in(), i -> Workloads.row(i % 2 == 0 ? 0 : i, i));
        Workload workload =
                Workload.of(
                        "",
                        "ab ac",
                        hot,
                        Workload.tuples(in(), i -> Workloads.row(i < 20 ? 0 : i, i)));

        LocalRunner.Outcome plain = workload.run("hash", workers());
        LocalRunner.Outcome guarded = workload.run("binary", workers());

        assertThat((double) plain.peakLoad()).isGreaterThan(3 * workload.in() / workers());
        assertThat(plain.imbalance()).isGreaterThan(10);
        assertThat((double) guarded.peakLoad()).isLessThan(1.5 * workload.in() / workers());
        assertThat(guarded.imbalance()).isLessThan(EVEN);
    }

    /**
     * Runs all algorithms but the baselines, which must agree on OUT. On an acyclic join, auto must
     * keep its promises whatever it knows beforehand.
     */
    static Map<String, LocalRunner.Outcome> runAll(Workload workload, int workers) {
        CompletableFuture<List<LocalRunner.Outcome>> knowing =
                CompletableFuture.supplyAsync(
                        () ->
                                List.of(
                                        workload.runWithCatalog(workers),
                                        workload.runKnowing(workers)));
        Map<String, LocalRunner.Outcome> runs =
                Planner.fitting(workload.problem("auto", workers)).parallelStream()
                        .filter(
                                algorithm ->
                                        !algorithm.equals("hash") && !algorithm.equals("binary"))
                        .collect(
                                Collectors.toMap(
                                        algorithm -> algorithm,
                                        algorithm -> workload.run(algorithm, workers)));
        LocalRunner.Outcome auto = runs.get("auto");
        runs.forEach(
                (algorithm, outcome) ->
                        assertThat(outcome.out()).as(algorithm).isEqualTo(auto.out()));
        for (LocalRunner.Outcome outcome :
                Stream.concat(Stream.of(auto), knowing.join().stream()).toList()) {
            assertThat(outcome.out()).isEqualTo(auto.out());
            if (Hypergraph.of(workload.relations()).isAcyclic()) {
                assertThat((double) outcome.peakLoad())
                        .as(outcome.facts().texts().toString())
                        .isLessThanOrEqualTo(
                                2
                                        * (workload.in() + Math.sqrt(workload.in() * outcome.out()))
                                        / workers);
                assertEven(outcome);
            }
        }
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
