package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.LocalRunner;
import org.junit.jupiter.api.Test;

class LoadOn16WorkersTest extends LoadBounds {
    @Override
    int workers() {
        return 16;
    }

    @Test
    void aKeyThatIsLightByInputIsSplitByOutput() {
        Page keys = Workload.tuples(1_005_000, i -> Workloads.row(i < 5000 ? -1 : i, i));
        LocalRunner.Outcome outcome = Workload.of("", "ab ac", keys, keys).run("auto", workers());
        assertThat(outcome.out()).isEqualTo(26_000_000);
        assertThat(outcome.imbalance()).isLessThan(1.25);
        assertThat(outcome.peakLoad()).isLessThan(Math.round(1.1 * 2 * keys.rows() / workers()));
    }

    @Test
    void equalKeysEverywhereNeedOnlyTheLoadOfAProduct() {
        Page same = Workload.tuples(4000, i -> Workloads.row(7, i));
        LocalRunner.Outcome outcome =
                Workload.of("", "ab ac", same, same).run("yannakakis", workers());
        assertThat(outcome.out()).isEqualTo(16_000_000);
        assertThat(outcome.imbalance()).isLessThan(1.005);
        assertThat(outcome.peakLoad()).isBetween(2000L, 2005L);
    }

    @Test
    void worstCaseLine3SpreadsAHotValueOfTheMiddleRelation() {
        Workload workload =
                Workload.of(
                        "",
                        "ab bc cd",
                        Workload.tuples(20_000, i -> Workloads.row(i, i)),
                        Workload.tuples(20_000, i -> Workloads.row(0, i)),
                        Workload.tuples(1, i -> Workloads.row(0, 0)));
        assertThat((double) workload.run("worst-case-optimal", workers()).peakLoad())
                .isLessThan(1.1 * workload.in() / 4);
    }

    @Test
    void parallelEdgesOfTrianglesThatNeverCloseAreNotJoined() {
        Workload workload =
                Workload.of(
                        "",
                        "abt bc ac",
                        Workload.tuples(20_000, i -> Workloads.row(0, 0, i)),
                        Workload.tuples(20_000, i -> Workloads.row(0, i)),
                        Workload.tuples(1, i -> Workloads.row(0, -1)));
        LocalRunner.Outcome outcome = workload.run("worst-case-optimal", workers());
        assertThat(outcome.out()).isZero();
        assertThat((double) outcome.peakLoad()).isLessThan(3 * workload.in() / workers());
    }

    @Test
    void anIntermediateResultDoesNotLowerTheThresholdOfTheRecursion() {
        int n = 1200;
        Workload workload =
                Workload.of(
                        "",
                        "ab bc cd de ef",
                        Workload.tuples(n, i -> Workloads.row(i, i / 40)),
                        Workload.tuples(n, i -> Workloads.row(i / 40, i)),
                        Workload.tuples(n, i -> Workloads.row(i, i / 12)),
                        Workload.tuples(n, i -> Workloads.row(i / 12, i)),
                        Workload.tuples(15 * n, i -> Workloads.row(i / 15, i)));
        LocalRunner.Outcome outcome = workload.run("output-optimal", workers());
        assertThat(outcome.out()).isEqualTo(40L * n * 12 * 15);
        assertThat((double) outcome.peakLoad())
                .isLessThan((workload.in() + Math.sqrt(workload.in() * outcome.out())) / workers());
    }

    @Test
    void duplicatesOfContainedRelationsAreSpreadToo() {
        Page same = Workload.tuples(2000, i -> Workloads.row(1));
        Page pair = Workload.tuples(1, i -> Workloads.row(1, 1));
        LocalRunner.Outcome outcome =
                Workload.of("", "a ab b", same, pair, same).run("instance-optimal", workers());
        assertThat(outcome.out()).isEqualTo(4_000_000);
        assertEven(outcome);
    }
}
