package io.flinkmpc.algorithms;

import static io.flinkmpc.algorithms.Workloads.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.rounds.LocalRunner;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The load of {@code Q(a, c, count(*)) :- R(a, b), S(b, c)}, beside that of {@code binary}, which
 * joins on b and sends partial sums.
 */
class PairCountsTest {
    @ParameterizedTest
    @ValueSource(ints = {16, 64})
    void aDenseCountPeaksNearTheInputOverTheRootOfP(int workers) {
        int items = 400;
        Workload dense = pairs(Workload.tuples(items * 30, i -> row(i % items, i / items)));
        double limit = 1.5 * dense.in() / Math.sqrt(workers);
        JoinProblem count = dense.grouping("ac", workers);
        for (JoinProblem problem :
                List.of(
                        count,
                        count.expecting(dense.estimates(false)),
                        NumberComparison.restrict(count, List.of(NumberComparison.less("a<c"))))) {
            LocalRunner.Outcome outcome =
                    dense.run(problem, page -> assertThat(page.column(2).word(0)).isEqualTo(30));
            assertThat(outcome.out())
                    .isEqualTo(
                            problem.body().isNaturalJoin()
                                    ? items * items
                                    : items * (items - 1) / 2);
            assertThat((double) outcome.peakLoad()).isLessThan(limit);
            assertThat(outcome.operators()).contains("group grid");
        }
        assertThat((double) onKeys(dense, workers).peakLoad()).isGreaterThan(limit);
    }

    @Test
    void withDistinctValuesKnownItTakesOneRound() {
        Workload dense = pairs(Workload.tuples(12_000, i -> row(i % 400, i / 400)));
        assertThat(
                        Lowering.lower(
                                        Planner.plan(
                                                dense.grouping("ac", 16)
                                                        .expecting(dense.estimates(false))))
                                .rounds())
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 64})
    void aSparseCountAndOneWithFewGroupsCostNoMoreThanAJoinOnTheKey(int workers) {
        Random random = new Random(1);
        Workload sparse = pairs(Workload.tuples(40_000, i -> row(random.nextInt(20_000), i / 2)));
        Workload fewGroups = pairs(Workload.tuples(40_000, i -> row(i % 10, i / 10)));
        for (Workload workload : List.of(sparse, fewGroups)) {
            LocalRunner.Outcome before = onKeys(workload, workers);
            JoinProblem count = workload.grouping("ac", workers);
            for (JoinProblem problem : List.of(count, count.expecting(workload.estimates(true)))) {
                LocalRunner.Outcome outcome = workload.run(problem);
                assertThat(outcome.algorithm()).isEqualTo("binary");
                assertThat(outcome.out()).isEqualTo(before.out());
                assertThat(outcome.peakLoad()).isLessThanOrEqualTo(before.peakLoad());
                assertThat((double) outcome.moved()).isLessThan(1.01 * before.moved());
            }
        }
    }

    /**
     * A grid for all would copy the light keys, and crowd the cells of the item that they all have.
     */
    @Test
    void heavyAndLightKeysGoDifferentWays() {
        int workers = 64;
        int heavy = 2 * 1000;
        Workload mixed =
                pairs(
                        Workload.tuples(
                                heavy + 40_000,
                                i ->
                                        i < heavy
                                                ? row(i, -1 - i % 2)
                                                : row(i % 4 == 0 ? 0 : i % 30_000, i)));
        LocalRunner.Outcome outcome = mixed.run(mixed.grouping("ac", workers));
        LocalRunner.Outcome before = onKeys(mixed, workers);
        double limit = 0.25 * mixed.in() / Math.sqrt(workers);
        assertThat(outcome.reason()).containsPattern("for the heavy keys: [^;]*taken");
        assertThat(outcome.out()).isEqualTo(before.out());
        assertThat((double) outcome.peakLoad()).isLessThan(limit);
        assertThat((double) before.peakLoad()).isGreaterThan(limit);
    }

    private static Workload pairs(Page itemsInBaskets) {
        return Workload.of("", "ab cb", itemsInBaskets, itemsInBaskets);
    }

    private static LocalRunner.Outcome onKeys(Workload workload, int workers) {
        return workload.run(workload.grouping("ac", workers, "binary"));
    }
}
