package io.flinkmpc.algorithms;

import static io.flinkmpc.algorithms.Workloads.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** What auto pays for its safety: the tuples that it moves, and its path bytes. */
abstract class CostBounds {
    /** The path bytes of a sum may be so many times those of hash joins. */
    private static final double NEAR = 1.5;

    /** Numbers of workers. */
    abstract IntStream workers();

    /** The input that statistics are small beside. */
    static int in(int workers) {
        return Math.max(120_000, 100 * workers * workers);
    }

    @TestFactory
    Stream<DynamicTest> aStarMovesItsFactsOnceIfSizesAreKnown() {
        return each(
                p -> {
                    int keys = in(p) / p / 16;
                    Random random = new Random(1);
                    Page dimension = Workload.tuples(keys, i -> row(i, i % 7));
                    Page facts =
                            Workload.tuples(
                                    in(p),
                                    i ->
                                            row(
                                                    i % 2 == 0 ? 0 : random.nextInt(keys),
                                                    random.nextInt(keys),
                                                    random.nextInt(keys),
                                                    i));
                    Workload star =
                            Workload.of(
                                    "", "abcv ax by cz", facts, dimension, dimension, dimension);
                    List<Estimate> sizes =
                            IntStream.range(0, 4)
                                    .mapToObj(
                                            i ->
                                                    Estimate.unknown(
                                                                    "R" + i,
                                                                    star.relations().get(i))
                                                            .withRows(
                                                                    star.pages().get(i).rows(), 1))
                                    .toList();

                    for (JoinProblem problem :
                            List.of(
                                    star.problem("auto", p),
                                    star.grouping("xy", p),
                                    star.grouping("-", p))) {
                        assertMoved(star, star.run(problem), 3.3);
                        assertMoved(star, star.run(problem.expecting(sizes)), 1.3);
                        assertMoved(star, star.run(problem.expecting(star.estimates(false))), 1.3);
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> aStarWhoseSmallDimensionsDropMostFactsNeedsNoCounting() {
        return each(
                p -> {
                    Page dimension = Workload.tuples(300, i -> row(i, i % 7));
                    Page facts =
                            Workload.tuples(
                                    4 * in(p), i -> row(i % 2 == 0 ? 0 : i % 400, i % 997, i));
                    Workload star = Workload.of("", "abv ax by", facts, dimension, dimension);
                    assertMoved(star, star.run("auto", p), 3.3);
                });
    }

    @TestFactory
    Stream<DynamicTest> oneToOneChainsAreBinaryJoins() {
        return each(
                p -> {
                    for (String shape : List.of("ab bc cd", "ab bc cd de", "ab bc cd de ef")) {
                        Workload chain = chain(shape, in(p));
                        for (JoinProblem problem :
                                List.of(chain.problem("auto", p), chain.grouping("-", p))) {
                            assertMoved(chain, chain.run(problem), 5);
                            assertMoved(
                                    chain,
                                    chain.run(problem.expecting(chain.estimates(false))),
                                    3.5);
                        }
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> theTwoSidedInstanceNeedsNoReduction() {
        return each(
                p -> {
                    int in = Math.max(400_000, in(p));
                    Workload hard = Workload.of("", Instances.twoSided(in, 66L * in, 1));

                    for (LocalRunner.Outcome outcome :
                            List.of(hard.run("auto", p), hard.runWithCatalog(p))) {
                        assertMoved(hard, outcome, 7);
                        assertThat(outcome.imbalance()).isLessThan(1.5);
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> sumsOverMildSkewCostWhatHashJoinsDo() {
        return each(
                p -> {
                    for (String shape : List.of("ab ac ad", "ab bc cd de", "abc ad be cf")) {
                        Workload paths = Workloads.zipf(shape, shape, in(p), 50).keeping("a");
                        LocalRunner.Outcome auto =
                                paths.run(paths.grouping("a", p).expecting(paths.estimates(true)));
                        assertThat((double) auto.pathBytes())
                                .isLessThanOrEqualTo(
                                        NEAR
                                                * paths.run(paths.grouping("a", p, "hash"))
                                                        .pathBytes());
                        assertThat((double) auto.peakLoad()).isLessThan(2 * paths.in() / p);
                    }
                });
    }

    /** Each relation maps the numbers below its size onto them, in an order of its own. */
    static Workload chain(String shape, int in) {
        int count = shape.split(" ").length;
        List<Page> pages = new ArrayList<>();
        for (int relation = 0; relation < count; relation++) {
            List<Integer> targets =
                    new ArrayList<>(IntStream.range(0, in / count).boxed().toList());
            Collections.shuffle(targets, new Random(relation));
            pages.add(Workload.tuples(targets.size(), i -> row(i, targets.get(i))));
        }
        return new Workload(shape, TestQuery.shape(shape), pages);
    }

    private static void assertMoved(Workload workload, LocalRunner.Outcome outcome, double most) {
        assertThat(outcome.out()).isPositive();
        assertThat(outcome.moved() / workload.in())
                .as("%s: %s", workload, outcome.facts().texts())
                .isLessThanOrEqualTo(most);
    }

    private Stream<DynamicTest> each(IntConsumer check) {
        return DynamicTest.stream(workers().boxed(), p -> "p = " + p, check::accept);
    }
}
