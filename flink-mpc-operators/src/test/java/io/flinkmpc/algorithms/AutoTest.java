package io.flinkmpc.algorithms;

import static io.flinkmpc.algorithms.Workloads.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.LocalRunner;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.Volumes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The choices of auto, those not made among them, and what wrong statistics can do. */
class AutoTest {
    private static final String LINE3 = "ab bc cd";
    private static final Page UNIQUE = Workload.tuples(30_000, i -> row(i, i));

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 16})
    void theLargestRelationIsTheProbeSideAndSmallOnesAreBroadcast(int workers) {
        Page small = Workload.tuples(10, i -> row(i, i));

        LocalRunner.Outcome outcome =
                Workload.of("", LINE3, small, UNIQUE, small).runWithCatalog(workers);

        assertThat(outcome.rounds()).hasSize(1);
        assertThat(outcome.peakLoad()).isBetween(30_000L / workers + 20, 30_000L / workers + 22);
        assertThat(outcome.out()).isEqualTo(10);
    }

    @Test
    void twoWorkersSplitHotKeysAtBothEndsOfASingleTuple() {
        Page first = Workload.tuples(20_000, i -> row(i, i < 2000 ? 0 : -i));
        Page last = Workload.tuples(20_000, i -> row(i < 2000 ? 0 : -i, i));

        assertThat(Workload.of("", LINE3, first, UNIQUE, last).runWithCatalog(2).imbalance())
                .isLessThan(1.01);
    }

    @Test
    void twoWorkersHaveEvenOutputOnEveryKindOfLine3() {
        for (Workload workload : Workloads.line3(30_000)) {
            LocalRunner.Outcome outcome = workload.runWithCatalog(2);

            assertThat((double) Arrays.stream(outcome.emitted()).max().orElseThrow())
                    .as(workload.name())
                    .isLessThanOrEqualTo(1.25 * outcome.out() / 2);
        }
    }

    @Test
    void noProbeTupleOfABroadcastJoinMayHaveManyResults() {
        Page fan = Workload.tuples(500, i -> row(i % 2, i));
        Workload workload = Workload.of("", "ba bc cd", fan, UNIQUE, fan);

        for (int p = 2; p <= 16; p++) {
            var problem = workload.problem("auto", p).expecting(workload.estimates(false));
            assertThat(Planner.plan(problem).root().operator())
                    .as("p = %s", p)
                    .isNotInstanceOf(Join.Broadcast.class);
        }
    }

    @Test
    void aGridInTheJobIsEvenWhereFewResultsAreSampled() {
        // Samples of so few tuples misjudge the heavy values of these by half.
        for (int seed = 0; seed < 40; seed++) {
            Rule rule = Workload.rule(seed % 2 == 0 ? "a ab b" : LINE3);
            double skew = Instances.zipfSkew(rule, 40_000, 4000, 600_000 + 20_000L * seed);
            Workload workload = Workload.of("", Instances.zipf(rule, 40_000, 4000, skew, seed));

            assertThat(workload.run("auto", 16).imbalance()).as("seed %s", seed).isLessThan(1.5);
        }
    }

    @Test
    void aGroupJoinHandlesSkewWhereItsKeyIsHot() {
        Page hot = Workload.tuples(30_000, i -> row(i, i % 2 == 0 ? 0 : i));
        Workload workload =
                Workload.of("", "ab bc", hot, Workload.tuples(30_000, i -> row(i / 300, i)))
                        .keeping("a");
        LocalRunner.Outcome auto =
                workload.run(workload.grouping("a", 16).expecting(workload.estimates(true)));

        assertThat((double) auto.peakLoad()).isLessThan(2 * workload.in() / 16);
        assertThat((double) workload.run(workload.grouping("a", 16, "hash")).peakLoad())
                .isGreaterThan(3 * workload.in() / 16);
    }

    @Test
    void smallRelationsThatMultiplyATupleAreNotJustBroadcast() {
        Page fan = Workload.tuples(500, i -> row(0, i));
        Workload workload = Workload.of("", "ba bc cd", fan, UNIQUE, fan);

        LocalRunner.Outcome outcome = workload.runWithCatalog(16);

        assertThat(outcome.out()).isEqualTo(250_000);
        assertThat(outcome.imbalance()).isLessThan(1.5);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4})
    void fewWorkersGetAllTuplesAndDivideTheResults(int workers) {
        // One tuple of the largest relation is in all results.
        Page fan = Workload.tuples(500, i -> row(0, i));
        Page middle = Workload.tuples(1000, i -> row(i % 31, i / 31));
        Workload workload = Workload.of("", "ba bc cd", fan, middle, fan);

        LocalRunner.Outcome outcome = workload.runWithCatalog(workers);

        assertThat(outcome.rounds()).containsExactly("join a part of the results");
        assertThat(outcome.out()).isEqualTo(250_000);
        assertThat(outcome.imbalance()).isLessThan(1.15);
        assertThat(workload.run("hash", workers).imbalance()).isEqualTo(workers);
        assertThat(workload.runWithCatalog(8).rounds()).hasSizeGreaterThan(1);
    }

    @Test
    void onlyAJoinOnAKeyThatIsKnownToBeUniqueMayTakeFewTasks() {
        Workload star = Workload.of("", "ab bc", UNIQUE, Workload.tuples(100, i -> row(i, i)));
        List<Estimate> sizes =
                List.of(
                        Estimate.unknown("R", List.of("a", "b")).withRows(1e6, 1),
                        Estimate.unknown("S", List.of("b", "c")).withRows(100, 1));

        Plan presumed = lowered(star.grouping("ac", 16).expecting(sizes));
        Plan known = lowered(star.grouping("ac", 16).expecting(star.estimates(false)));

        assertThat(presumed.rounds()).hasSize(2).isEqualTo(known.rounds());
        assertThat(List.of(presumed.isElastic(0), presumed.isElastic(1))).containsOnly(false);
        assertThat(presumed.volumes().afterGrowth()).contains(1);
        assertThat(known.volumes().afterGrowth()).isEmpty();
        assertThat(List.of(known.isElastic(0), known.isElastic(1))).containsOnly(true);
    }

    @Test
    void tasksAreProvidedForTheTextsThatAJoinRepeats() {
        List<Estimate> estimates =
                List.of(
                        Estimate.unknown("R", List.of("a", "b")).withRows(1e6, 1),
                        Estimate.unknown("S", List.of("b", "c"))
                                .withRows(100, 1)
                                .with("c", new Estimate.Values(100, 1000))
                                .with(Estimate.Degree.unique(List.of("b"))));
        Workload star = Workload.of("", "ab bc", UNIQUE, UNIQUE);

        Volumes each = lowered(star.grouping("ac", 16).expecting(estimates)).volumes();
        Volumes few = lowered(star.grouping("c", 16).expecting(estimates)).volumes();

        assertThat(Math.min(each.input(), each.lastRound())).isGreaterThan(1e9);
        assertThat(Math.max(few.input(), few.lastRound())).isLessThan(1e7);
    }

    @Test
    void aHotKeyIsSpreadWhateverIsKnown() {
        Page hot = Workload.tuples(30_000, i -> row(i < 1000 ? 0 : i, i));
        Workload workload = Workload.of("", "ab ac", hot, hot);

        for (LocalRunner.Outcome outcome :
                List.of(workload.runKnowing(16), workload.runWithCatalog(16))) {
            assertThat(outcome.rounds()).hasSize(3);
            assertThat(outcome.out()).isEqualTo(1_000_000 + 29_000);
            assertThat(outcome.imbalance()).isLessThan(1.2);
        }
    }

    @Test
    void aHashJoinIgnoresSkewOnlyWhereDegreesAreKnown() {
        Workload foreignKey =
                Workload.of("", "ab bc", Workload.tuples(90_000, i -> row(i, i / 3)), UNIQUE);

        assertThat(foreignKey.runKnowing(16).rounds()).containsExactly("hash join on [b]");
        assertThat(foreignKey.runWithCatalog(16).rounds()).hasSize(3);
    }

    @Test
    void trianglesWithoutSkewTakeTheGrid() {
        Random random = new Random(1);
        Page edges = Workload.tuples(140_000, i -> row(random.nextInt(7000), random.nextInt(7000)));

        assertThat(Workload.of("", "ab bc ca", edges, edges, edges).runWithCatalog(64).algorithm())
                .isEqualTo("hypercube");
    }

    @Test
    void trianglesAroundAHubTakeTheWorstCaseOptimalJoin() {
        Page spokes =
                Workload.tuples(136_000, i -> i % 2 == 0 ? row(0, 1 + i / 2) : row(1 + i / 2, 0));
        Workload hub = Workload.of("", "ab bc ca", spokes, spokes, spokes);
        LocalRunner.Outcome auto = hub.runWithCatalog(64);

        assertThat(auto.algorithm()).isEqualTo("worst-case-optimal");
        assertThat(auto.pathBytes()).isLessThan(hub.run("hypercube", 64).pathBytes());
    }

    @Test
    void twoHotKeysThatAreCountedInOneSlotAreBothSpread() {
        long[] hashes = SumByKey.hashes(Workload.tuples(1 << 20, i -> row(i)));
        int twin =
                IntStream.range(1, hashes.length)
                        .filter(i -> (short) hashes[i] == (short) hashes[0])
                        .findFirst()
                        .orElseThrow();
        Page facts = Workload.tuples(60_000, i -> row(i % 2 == 0 ? 0 : twin, i));
        Workload workload =
                Workload.of("", "ab ac", facts, Workload.tuples(2, i -> row(i * twin, i)));

        assertThat((double) workload.run("binary", 16).peakLoad())
                .isLessThan(1.5 * workload.in() / 16);
    }

    @Test
    void hashJoinsOnOneKeyTakeOneRound() {
        assertThat(Workload.of("", "ab ac ad", UNIQUE, UNIQUE, UNIQUE).run("hash", 16).moved())
                .isEqualTo(90_000);
        assertThat(Workload.of("", LINE3, UNIQUE, UNIQUE, UNIQUE).run("hash", 16).moved())
                .isEqualTo(120_000);
    }

    @Test
    void withoutKnowledgeTheJobChoosesFromTheData() {
        int n = 140_000;
        // Each half of the middle has many partners at one end, and none at the other.
        Page end = Workload.tuples(n, i -> row(i, i < n / 2 ? i / 500 : i));
        Page middle = Workload.tuples(n, i -> i < n / 2 ? row(i % 10, -i) : row(-i, i % 10));
        Workload dangling = Workload.of("", "ab bc dc", end, middle, end);

        LocalRunner.Outcome large =
                Workload.of("", Instances.randomLine3(30_000, 9_000_000, 1)).run("auto", 16);
        LocalRunner.Outcome reduced = dangling.run("auto", 64);

        assertThat(large.algorithm()).isEqualTo("hypercube");
        assertThat(large.facts().numbers().get(Facts.PREDICTED + "hypercube"))
                .isLessThan(large.facts().numbers().get(Facts.PREDICTED + "binary"));
        assertThat(CostBounds.chain(LINE3, 30_000).run("auto", 16).algorithm()).isEqualTo("binary");
        assertThat(reduced.reason()).contains("adaptive by counts");
        assertThat((double) reduced.peakLoad())
                .isLessThan(2 * (dangling.in() + Math.sqrt(dangling.in() * reduced.out())) / 64);
        assertThat(dangling.run("hypercube", 64).peakLoad()).isGreaterThan(2 * reduced.peakLoad());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.001, 1000})
    void sizesThatAreFarOffGiveTheSameRowsInLittleMemory(double factor) {
        Workload chain = CostBounds.chain("ab bc cd de", 40_000);
        for (int wrong = 0; wrong < 4; wrong++) {
            List<Estimate> estimates = new ArrayList<>(chain.estimates(false));
            estimates.set(wrong, estimates.get(wrong).withRows(10_000 * factor, 1));
            long[] sum = {0};

            LocalRunner.Outcome outcome =
                    new LocalRunner(Planner.plan(chain.problem("auto", 8).expecting(estimates)))
                            .budget(50_000)
                            .run(
                                    chain.pages(),
                                    page ->
                                            IntStream.range(0, page.rows())
                                                    .forEach(
                                                            row ->
                                                                    sum[0] +=
                                                                            page.column(4)
                                                                                    .word(row)));

            assertThat(outcome.out()).isEqualTo(10_000);
            assertThat(sum[0]).isEqualTo(10_000L * 9_999 / 2);
        }
    }

    @Test
    void aKeyThatIsSaidToBeUniqueMayBeHot() {
        Page hot = Workload.tuples(30_000, i -> row(i < 1000 ? 0 : i, i));
        List<Estimate> believed = Workload.of("", "ab ac", UNIQUE, UNIQUE).estimates(true);
        Workload workload = Workload.of("", "ab ac", hot, hot);

        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(workload.problem("auto", 16).expecting(believed)))
                        .budget(10_000)
                        .run(workload.pages(), page -> {});

        assertThat(outcome.out()).isEqualTo(1_000_000 + 29_000);
    }

    @Test
    void tenTablesOnOneKeyNeedNoStatisticForEachSubset() {
        Workload star =
                new Workload(
                        "",
                        TestQuery.shape("ab ac ad ae af ag ah ai aj ak"),
                        Collections.nCopies(10, UNIQUE));

        LocalRunner.Outcome outcome = star.run("auto", 16);

        assertThat(outcome.out()).isEqualTo(30_000);
        assertThat(outcome.moved() / star.in()).isLessThan(1.2);
        assertThat((double) outcome.pathBytes()).isLessThan(2.0 * star.run("hash", 16).pathBytes());
        assertThat(star.run("instance-optimal", 16).out()).isEqualTo(30_000);
    }

    private static Plan lowered(JoinProblem problem) {
        return Lowering.lower(Planner.plan(problem));
    }
}
