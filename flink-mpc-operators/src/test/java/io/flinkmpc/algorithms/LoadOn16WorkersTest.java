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
        assertThat(outcome.emitted()).containsOnly(1_000_000L);
        assertThat(outcome.peakLoad()).isEqualTo(2000);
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
