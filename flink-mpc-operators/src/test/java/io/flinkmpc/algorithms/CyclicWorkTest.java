package io.flinkmpc.algorithms;

import static io.flinkmpc.algorithms.Workloads.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The work of cyclic queries, counted in the rows and steps that local joins go through. */
class CyclicWorkTest {
    private static final String DUMBBELL = "ab bc ca ad de ef fd";

    /** How {@code auto} is run: knowing nothing, or what the command knows. */
    private record Situation(int workers, boolean knowing) {}

    private static final List<Situation> SITUATIONS =
            List.of(new Situation(2, true), new Situation(16, true), new Situation(16, false));

    @Test
    void dumbbellsAreCountedWithTheWorkOfTheirTriangles() {
        int n = 30;
        Workload dumbbells =
                new Workload("", TestQuery.shape(DUMBBELL), Collections.nCopies(7, complete(n)));
        long triangles = (n - 1L) * (n - 2);
        for (Situation situation : SITUATIONS) {
            Map<List<Object>, Long> rows = new HashMap<>();
            LocalRunner.Outcome outcome =
                    dumbbells.run(problem(dumbbells, "-", situation), TestQuery.countingInto(rows));
            assertThat(rows).containsOnlyKeys(List.of(n * (n - 1) * triangles * triangles));
            assertThat(outcome.enumerated()).as("%s", situation).isLessThan(12 * n * triangles);
        }
    }

    @Test
    void onManyWorkersThePartsHaveLessLoadThanOneGrid() {
        Workload dumbbells =
                new Workload(
                        "",
                        TestQuery.shape(DUMBBELL),
                        Collections.nCopies(7, random(20_000, 4000, 1)));
        JoinProblem count = dumbbells.grouping("-", 64);
        JoinProblem onOneGrid = dumbbells.grouping("-", 64, "hypercube");
        double limit = 2 * dumbbells.in() / 16;
        assertThat((double) dumbbells.run(count).peakLoad()).isLessThan(limit);
        assertThat((double) dumbbells.run(onOneGrid).peakLoad()).isGreaterThan(limit);
    }

    @Test
    void aCycleWithATailTakesTheSameWorkInAnyOrder() {
        Page graph = forwardWithOneCycle(300);
        Page onward = Workload.tuples(200, i -> row(i / 10, (i / 10 + i % 10) % 20));
        Page into = Workload.tuples(4 * 304, i -> row(i / 4, i * 7 % 20));
        Workload tail =
                Workload.of(
                        "",
                        "ae ef fg ab bc cd da",
                        into,
                        onward,
                        onward,
                        graph,
                        graph,
                        graph,
                        graph);
        for (Situation situation : SITUATIONS) {
            LongSummaryStatistics work = workInManyOrders(tail, null, situation, 4 * 4 * 10 * 10);
            assertThat(work.getMax()).as("%s", situation).isLessThan(2 * work.getMin());
            // The tail alone has 120,000 paths, and each of them many ways into the graph.
            assertThat(work.getMax()).isLessThan(1_000_000);
        }
    }

    @Test
    void aSkewedCycleOfEqualSizesTakesTheSameWorkInAnyOrder() {
        Page toHub = Workload.tuples(1000, i -> row(i, 0));
        Page fromHub = Workload.tuples(1000, i -> row(0, i));
        Page same = Workload.tuples(1000, i -> row(i, i));
        Workload cycle = Workload.of("", "ab bc cd de ea", toHub, fromHub, same, same, same);
        for (Situation situation : SITUATIONS) {
            LongSummaryStatistics work = workInManyOrders(cycle, null, situation, 1000);
            assertThat(work.getMax()).as("%s", situation).isLessThan(2 * work.getMin());
            // Through the hub there are a million pairs.
            assertThat(work.getMax()).isLessThan(200_000);
        }
    }

    @Test
    void aSelectiveTailCutsALargePartDownBeforeItIsJoined() {
        int n = 100;
        Page dense = complete(n);
        Page tail = Workload.tuples(n * n, i -> row(i % n, i));
        Page end = Workload.tuples(n * n, i -> row(i == 0 ? 0 : -i, i));
        Workload query = Workload.of("", "ab bc ca ax xy", dense, dense, dense, tail, end);
        for (Situation situation : SITUATIONS) {
            long listing = workInManyOrders(query, null, situation, (n - 1) * (n - 2)).getMax();
            long counting = workInManyOrders(query, "by", situation, n - 1).getMax();
            assertThat(Math.max(listing, counting)).as("%s", situation).isLessThan(n * n * n / 2);
        }
    }

    @Test
    void aSmallPartCutsALargeOneDown() {
        int n = 100;
        Page dense = complete(n);
        Page sparse = Workload.tuples(dense.rows(), i -> row(i, i == 0 ? 0 : i + 1));
        Page bar = Workload.tuples(n, i -> row(i, i));
        Workload query =
                Workload.of("", DUMBBELL, dense, dense, dense, bar, sparse, sparse, sparse);
        for (Situation situation : SITUATIONS.subList(0, 2)) {
            assertThat(workInManyOrders(query, "-", situation, 1).getMax())
                    .as("%s", situation)
                    .isLessThan(n * n * n / 2);
        }
    }

    @Test
    void theOutputOfASmallPartWithALargeTailIsSpreadOverAllWorkers() {
        Page graph = forwardWithOneCycle(300);
        Page tail = Workload.tuples(4 * 16, i -> row(300 + i % 4, i / 4));
        Page on = complete(16);
        Workload query =
                Workload.of(
                        "",
                        "ab bc cd da ae ef fg gh",
                        graph,
                        graph,
                        graph,
                        graph,
                        tail,
                        on,
                        on,
                        on);
        assertThat(query.runKnowing(16).imbalance()).isLessThan(1.5);
        assertThat(query.run("auto", 16).imbalance()).isLessThan(1.5);
        assertThat(query.run("hypercube", 16).imbalance()).isGreaterThan(1.5);
    }

    @Test
    void comparisonsNarrowTheIntersections() {
        int n = 40;
        Workload cycles =
                new Workload(
                        "", TestQuery.shape("ab bc cd da"), Collections.nCopies(4, complete(n)));
        JoinProblem all = cycles.problem("auto", 1);
        LocalRunner.Outcome rising =
                cycles.run(
                        NumberComparison.restrict(
                                all,
                                Stream.of("a<c", "c<b", "b<d")
                                        .map(NumberComparison::less)
                                        .toList()));
        assertThat(rising.out()).isEqualTo(n * (n - 1L) * (n - 2) * (n - 3) / 24);
        assertThat(rising.enumerated()).isLessThan(3 * rising.out());
    }

    @Test
    void conditionsOnWeightsApplyInsideTheSearch() {
        int n = 25;
        Page weighted = Workload.tuples(n * n, i -> row(i / n, i % n, i == 0 ? 0 : 1));
        Workload cycles =
                new Workload(
                        "",
                        TestQuery.shape("abx bcy cdz dew eav"),
                        Collections.nCopies(5, weighted));
        JoinProblem rising =
                NumberComparison.restrict(
                        cycles.problem("auto", 1),
                        Stream.of("x<y", "y<z", "z<w", "w<v").map(NumberComparison::less).toList());
        LocalRunner.Outcome outcome = cycles.run(rising);
        assertThat(outcome.out()).isZero();
        // There are n^5 cycles.
        assertThat(outcome.enumerated()).isLessThan((long) n * n * n * n);
    }

    @Test
    void keyJoinsWithACycleKeepTheirPipeline() {
        Page items = Workload.tuples(60_000, i -> row(i / 4, i * 31 % 100));
        Page orders = Workload.tuples(15_000, i -> row(i, i * 17 % 1500));
        Page customers = Workload.tuples(1500, i -> row(i, i % 25));
        Page suppliers = Workload.tuples(100, i -> row(i, i % 25));
        Page nations = Workload.tuples(25, i -> row(i, -i));
        Workload query =
                Workload.of("", "os oc cn sn nx", items, orders, customers, suppliers, nations);
        LocalRunner.Outcome outcome =
                query.run(query.grouping("x", 16).expecting(query.estimates(false)));
        assertThat(outcome.algorithm()).isEqualTo("binary");
        assertThat((double) outcome.moved()).isLessThan(2 * query.in());
        assertThat((double) outcome.enumerated()).isLessThan(5 * query.in());
    }

    /** Lists the join if {@code output} is null, and else counts it by those attributes. */
    private static LongSummaryStatistics workInManyOrders(
            Workload workload, String output, Situation situation, long rows) {
        LongSummaryStatistics work = new LongSummaryStatistics();
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, workload.pages().size()).boxed().toList());
        Random random = new Random(1);
        for (int round = 0; round < Integer.getInteger("cases", 4); round++) {
            Workload written =
                    new Workload(
                            "",
                            order.stream().map(workload.relations()::get).toList(),
                            order.stream().map(workload.pages()::get).toList());
            LocalRunner.Outcome outcome = written.run(problem(written, output, situation));
            assertThat(outcome.out()).isEqualTo(rows);
            work.accept(outcome.enumerated());
            Collections.shuffle(order, random);
        }
        return work;
    }

    private static JoinProblem problem(Workload workload, String output, Situation situation) {
        JoinProblem problem =
                output == null
                        ? workload.problem("auto", situation.workers)
                        : workload.grouping(output, situation.workers);
        return situation.knowing ? problem.expecting(workload.estimates(true)) : problem;
    }

    private static Page complete(int n) {
        return Workload.tuples(
                n * (n - 1), i -> row(i / (n - 1), (i / (n - 1) + 1 + i % (n - 1)) % n));
    }

    private static Page random(int edges, int vertices, long seed) {
        Random random = new Random(seed);
        return Workload.tuples(edges, i -> row(random.nextInt(vertices), random.nextInt(vertices)));
    }

    /** Edges from smaller to larger vertices, and a 4-cycle on the vertices from n on. */
    private static Page forwardWithOneCycle(int n) {
        Random random = new Random(1);
        return Workload.tuples(
                10 * n + 4,
                i -> {
                    int to = 1 + random.nextInt(n - 1);
                    return i < 4 ? row(n + i, n + (i + 1) % 4) : row(random.nextInt(to), to);
                });
    }
}
