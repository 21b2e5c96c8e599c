package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
    private static final String LINE3 = "ab bc cd";

    @Test
    void anAlgorithmThatDoesNotFitNamesThoseThatDo() {
        assertThatThrownBy(
                        () -> Planner.plan(problem(TestQuery.shape("ab bc ca"), 4, "yannakakis")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("needs an acyclic query")
                .hasMessageEndingWith(
                        "These fit: auto, hypercube, binhc, worst-case-optimal, hash, binary");
        assertThatThrownBy(() -> Planner.plan(problem(chain(11), 4, "output-optimal")))
                .hasMessageContaining("at most 10 relations");
    }

    @ParameterizedTest
    @CsvSource({
        "ab bc cd, 1, 1",
        "ab bc cd, 8, 9",
        "ab bc cd, 64, 18",
        "ab bc, 64, 3",
        "ab ac ad, 64, 3",
        "ab bc cd da, 64, 9",
        "ab, 64, 1"
    })
    void autoPlansOnlyTheRoundsThatCanPay(String shape, int workers, int rounds) {
        assertThat(
                        Lowering.lower(
                                        Planner.plan(
                                                problem(TestQuery.shape(shape), workers, "auto")))
                                .rounds())
                .hasSize(rounds);
    }

    @Test
    void roundsGrowPolynomiallyWithTheRelations() {
        for (int relations = 3; relations <= 10; relations++) {
            assertThat(
                            Lowering.lower(
                                            Planner.plan(
                                                    problem(
                                                            chain(relations),
                                                            64,
                                                            "output-optimal")))
                                    .rounds())
                    .hasSizeLessThanOrEqualTo(2 * relations * relations);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 16})
    void aChainOf64TablesTakesASimplerAlgorithm(int workers) {
        Page pairs = Workload.tuples(20, i -> Workloads.row(i, (i + 1) % 20));
        LocalRunner.Outcome outcome =
                new Workload("", chain(64), Collections.nCopies(64, pairs)).run("auto", workers);
        assertThat(outcome.out()).isEqualTo(20);
        assertThat(outcome.algorithm()).isIn("hypercube", "binary");
        assertThat(outcome.rounds()).hasSizeLessThan(25);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 7, 60})
    void theHyperCubeBroadcastsSmallRelations(int workers) {
        Page small = Workload.tuples(10, i -> Workloads.row(i, i));
        Page facts = Workload.tuples(120_000, i -> Workloads.row(i % 10, i / 10 % 10));
        LocalRunner.Outcome outcome =
                Workload.of("", LINE3, small, facts, small).run("hypercube", workers);
        assertThat(
                        Arrays.stream(outcome.received()[outcome.rounds().size() - 1])
                                .max()
                                .orElseThrow())
                .isLessThan(Math.round(1.15 * 120_000 / workers));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "output-optimal", "binhc"})
    void loadDoesNotDependOnArrivalOrder(String algorithm) {
        Workload workload = Workloads.line3(6000).get(4);
        PhysicalPlan plan = Planner.plan(workload.problem(algorithm, 16));
        LocalRunner.Outcome ordered = new LocalRunner(plan).run(workload.pages(), page -> {});
        LocalRunner.Outcome shuffled =
                new LocalRunner(Planner.plan(workload.problem(algorithm, 16)))
                        .shuffled(5)
                        .run(workload.pages(), page -> {});
        assertThat(shuffled.received()).isDeepEqualTo(ordered.received());
        assertThat(shuffled.emitted()).isEqualTo(ordered.emitted());
    }

    @Test
    void aFreeConnexQueryKeepsTheBoundWithItsGroupsAsOutput() {
        // Each value of d has three tuples in a fourth relation, which the query sums away.
        Instance instance = Instances.twoSided(30_000, 1_500_000, 1);
        List<Page> pages = new ArrayList<>(Workload.of("", instance).pages());
        Page last = pages.get(2);
        long[] ends = Arrays.stream(last.column(1).words(), 0, last.rows()).distinct().toArray();
        pages.add(Workload.tuples(3 * ends.length, i -> Workloads.row(ends[i / 3], i)));
        pages.replaceAll(page -> page.with(Column.repeat(1, page.rows())));
        JoinProblem problem =
                new JoinProblem(
                        TestQuery.shape("ab bc cd de"),
                        List.of("a", "b", "c", "d"),
                        true,
                        List.of(TestQuery.Count.INSTANCE),
                        16,
                        "output-optimal");
        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(problem))
                        .run(pages, page -> assertThat(page.column(4).word(0)).isEqualTo(3));
        double in = pages.stream().mapToLong(Page::rows).sum();
        assertThat(outcome.out()).isEqualTo(instance.out().orElseThrow());
        assertThat((double) outcome.peakLoad())
                .isLessThan(2 * (in + Math.sqrt(in * outcome.out())) / 16);
    }

    private static List<List<String>> chain(int relations) {
        return IntStream.range(0, relations)
                .mapToObj(i -> List.of("x" + i, "x" + (i + 1)))
                .toList();
    }

    private static JoinProblem problem(
            List<List<String>> relations, int workers, String algorithm) {
        return new Workload("", relations, List.of()).problem(algorithm, workers);
    }
}
