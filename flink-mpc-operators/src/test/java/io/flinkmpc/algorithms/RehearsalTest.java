package io.flinkmpc.algorithms;

import static io.flinkmpc.algorithms.Workloads.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.algorithms.grid.Rehearsal;
import io.flinkmpc.algorithms.grid.RehearsedGrid;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.JoinProblem;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Grids that are laid out before the job, from keys that have been read. */
class RehearsalTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ab bc cd",
                "a ab b",
                "abc bcd de",
                "ab bc de",
                "ab acd ace",
                "abc ad be cf",
                "ab bc - cd"
            })
    void everyGridGivesTheRowsOfNestedLoopsEvenIfTheDataHasChanged(String shape) {
        Random random = new Random(shape.hashCode());
        int checked = 0;
        for (int workers : List.of(2, 3, 7, 16, 5, 12)) {
            TestQuery read = listing(shape, random);
            TestQuery changed = listing(shape, random);
            if (read.tuples().stream().anyMatch(List::isEmpty)) {
                continue;
            }
            Map<List<Object>, Long> rows = NestedLoops.rows(read, Long.MAX_VALUE).orElseThrow();
            Map<List<Object>, Long> changedRows =
                    NestedLoops.rows(changed, Long.MAX_VALUE).orElseThrow();
            for (RehearsedGrid grid :
                    grids(read.relations(), read.pages(), workers).limit(4).toList()) {
                assertThat(grid.forecast().results())
                        .isEqualTo(rows.values().stream().mapToLong(Long::longValue).sum());
                assertThat(run(read, grid, workers)).isEqualTo(rows);
                assertThat(run(changed, grid, workers)).isEqualTo(changedRows);
                checked++;
            }
        }
        assertThat(checked).isGreaterThan(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ab bc cd", "a ab b", "ab bc cd de ef", "abc ad be cf"})
    void skewOnSeveralKeysTakesOneEvenRound(String shape) {
        Workload workload = Workloads.zipf("", shape, 120_000, 50);
        JoinProblem problem = workload.knowing(8);
        LocalRunner.Outcome outcome = workload.run(problem);

        assertThat(outcome.rounds()).containsExactly("join cells");
        assertThat(problem.grid().forecast().results()).isEqualTo(outcome.out());

        assertThat(problem.grid().forecast().load() / outcome.peakLoad()).isBetween(0.95, 1.05);
        assertThat(outcome.imbalance()).isLessThan(1.35);
    }

    @Test
    void keysThatAlternateRowByRowCrowdNoGrid() {
        Page alternating = Workload.tuples(2000, i -> row(i % 2, i));
        Workload workload = Workload.of("", "ab ac", alternating, alternating);

        assertThat(grids(workload.relations(), workload.pages(), 16))
                .hasSizeGreaterThan(1)
                .map(grid -> Planner.plan(workload.problem("auto", 16).withGrid(grid)))
                .map(plan -> new LocalRunner(plan).senders(1).run(workload.pages(), page -> {}))
                .allSatisfy(outcome -> assertThat(outcome.imbalance()).isLessThan(1.35));
    }

    @Test
    void cellsCountTheirResultsWhereNoGridIsEven() {
        Workload workload = Workloads.zipf("", "abc ad be cf", 120_000, 50);
        LocalRunner.Outcome outcome = workload.runKnowing(36);

        assertThat(outcome.rounds()).hasSize(3);
        assertThat(outcome.imbalance()).isLessThan(1.5);
        assertThat(workload.run("hypercube", 36).imbalance()).isGreaterThan(1.5);
    }

    @Test
    void aGridThatWouldBreakThePromiseOnLoadIsNotTaken() {
        int n = 140_000;
        // Each half of the middle has many partners at one end, and none at the other.
        Page end = Workload.tuples(n, i -> row(i, i < n / 2 ? i / 500 : i));
        Page middle = Workload.tuples(n, i -> i < n / 2 ? row(i % 10, -i) : row(-i, i % 10));

        assertThat(Workload.of("", "ab bc dc", end, middle, end).knowing(64).grid()).isNull();
    }

    @Test
    void aRehearsalThatWouldNotFitTheHeapIsLeftOut() {
        Workload workload =
                Workloads.zipf("", "ab bc cd de ef fg gh hi ij jk kl lm mn no op pq", 1600, 50);
        Hypergraph graph = Hypergraph.of(workload.relations());
        int workers = 32_768;

        assertThat(Rehearsal.bytes(graph, workload.in(), workers)).isGreaterThan(100e9);
        assertThat(workload.knowing(workers).grid()).isNull();
    }

    @Test
    void aHotKeyIsCountedEvenWhereABroadcastWouldBeSafe() {
        Page facts = Workload.tuples(200_000, i -> row(i, i < 2000 ? 0 : i % 24_000));
        Workload workload =
                Workload.of("", "ab bc", facts, Workload.tuples(24_000, i -> row(i, i)));

        assertThat((double) workload.runKnowing(8).pathBytes())
                .isLessThan(0.7 * workload.runWithCatalog(8).pathBytes());
    }

    @Test
    void nothingIsCountedForAJoinThatCannotBeSkewed() {
        JoinProblem problem = CostBounds.chain("ab bc cd", 30_000).knowing(16);

        assertThat(problem.grid()).isNull();
        assertThat(problem.estimates())
                .flatMap(known -> List.copyOf(known.values().values()))
                .allMatch(values -> values.counted() == null);
    }

    private static TestQuery listing(String shape, Random random) {
        List<List<String>> relations = TestQuery.shape(shape);
        return TestQuery.listing(relations, TestQuery.random(relations, random, 16).tuples());
    }

    private static Stream<RehearsedGrid> grids(
            List<List<String>> relations, List<Page> pages, int workers) {
        List<Page> hashes = new ArrayList<>();
        for (Page page : pages) {
            Column[] columns = new Column[page.width()];
            Arrays.setAll(columns, index -> Column.ofWords(SumByKey.hashes(page.select(index))));
            hashes.add(new Page(page.rows(), columns));
        }
        double[] widths = hashes.stream().mapToDouble(page -> 1 + page.width()).toArray();
        Rehearsal rehearsal = new Rehearsal(Hypergraph.of(relations), hashes, widths, workers);
        return rehearsal.grids().stream().map(rehearsal::of);
    }

    private static Map<List<Object>, Long> run(TestQuery query, RehearsedGrid grid, int workers) {
        Map<List<Object>, Long> rows = new HashMap<>();
        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(query.problem(workers, "auto").withGrid(grid)))
                        .shuffled(workers)
                        .run(query.pages(), TestQuery.countingInto(rows));
        assertThat(outcome.facts().texts().get(Facts.REASON)).contains("laid out for");
        return rows;
    }
}
