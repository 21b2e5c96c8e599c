package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.LocalRunner;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OneRoundCubeTest {
    private static final String LINE3 = "ab bc cd";
    private static final Page UNIQUE = Workload.tuples(30_000, i -> Workloads.row(i, i));

    @Test
    void theLargestRelationIsDealtOutAndTheOthersAreBroadcast() {
        Page small = Workload.tuples(10, i -> Workloads.row(i, i));
        LocalRunner.Outcome outcome = run(Workload.of("", LINE3, small, UNIQUE, small));

        assertThat(outcome.received()).isDeepEqualTo(new long[][] {{15_020, 15_020}});
        assertThat(outcome.out()).isEqualTo(10);
        assertThat(outcome.facts().texts()).containsEntry(Facts.ALGORITHM, "hypercube");
    }

    @Test
    void hotKeysAtBothEndsOfASingleTupleAreSplit() {
        Page first = Workload.tuples(20_000, i -> Workloads.row(i, i < 2000 ? 0 : -i));
        Page last = Workload.tuples(20_000, i -> Workloads.row(i < 2000 ? 0 : -i, i));

        assertThat(run(Workload.of("", LINE3, first, UNIQUE, last)).emitted())
                .containsExactly(2_000_000, 2_000_000);
    }

    @Test
    void outputIsEvenOnEveryKindOfLine3() {
        for (Workload workload : Workloads.line3(30_000)) {
            LocalRunner.Outcome outcome = run(workload);

            assertThat((double) Arrays.stream(outcome.emitted()).max().orElseThrow())
                    .as(workload.name())
                    .isLessThanOrEqualTo(1.25 * outcome.out() / 2);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1e9, abcd, false, 1",
        "2, 1e6, abcd, false, 1",
        "2, 1e7, abcd, false, 3",
        "3, 1e6, abcd, false, 5",
        "2, 1e6, a, true, 2",
        "2, 1e6, ad, true, 2",
        "2, 1e6, abcd, true, 4"
    })
    void itIsTakenOnlyWhereItPays(
            int workers, double size, String output, boolean grouped, int rounds) {
        JoinProblem problem =
                new JoinProblem(
                        TestQuery.shape(LINE3),
                        List.of(output.split("")),
                        grouped,
                        List.of(),
                        workers,
                        "auto");

        assertThat(Planner.plan(problem.expecting(List.of(size, size, size))).rounds())
                .hasSize(rounds);
    }

    private static LocalRunner.Outcome run(Workload workload) {
        List<Double> sizes = workload.pages().stream().map(page -> (double) page.rows()).toList();
        return new LocalRunner(Planner.plan(workload.problem("auto", 2).expecting(sizes)))
                .run(workload.pages(), page -> {});
    }
}
