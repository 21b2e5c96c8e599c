package io.flinkmpc.algorithms.ranked;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.Body;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanPrinter;
import io.flinkmpc.rounds.LocalRunner;
import io.flinkmpc.values.Collations;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RankedJoinTest {
    /** {@code -Dcases=N} runs more. */
    private static final int CASES = Integer.getInteger("cases", 200);

    private static final Amount.Precision BIGINT =
            new Amount.Precision(BigDecimal.valueOf(Long.MAX_VALUE), 0);
    private static final Amount.Precision DOUBLE =
            new Amount.Precision(new BigDecimal(Double.MAX_VALUE / 2), 53);

    /** A path of three edges, each with a weight; the output is the weights and the first node. */
    private static final List<List<String>> PATH =
            List.of(List.of("a", "b", "u"), List.of("b", "c", "v"), List.of("c", "d", "w"));

    private static final List<String> OUTPUT = List.of("u", "v", "w", "a");

    /** Two words are not the same. */
    private record Differ(String one, String other) implements Condition {
        @Override
        public List<String> attributes() {
            return List.of(one, other);
        }

        @Override
        public void check(Page operands, boolean[] passes) {
            for (int row = 0; row < passes.length; row++) {
                passes[row] &= !operands.column(0).same(row, operands.column(1), row);
            }
        }
    }

    @Test
    void givesTheFirstRowsOfNestedLoops() {
        int shortened = 0;
        for (int seed = 0; seed < CASES; seed++) {
            RankedCase query = new RankedCase(seed);
            Random random = new Random(seed);
            long limit = new long[] {1, 2, 3, 7, 40, 5000}[random.nextInt(6)];
            int workers = new int[] {1, 2, 3, 16}[random.nextInt(4)];
            List<Condition> conditions =
                    seed % 4 == 3
                            ? List.of(new Differ(query.output.contains("i2") ? "i2" : "i1", "i0"))
                            : List.of();
            List<List<Object>> all =
                    query.results().stream()
                            .filter(
                                    row ->
                                            conditions.stream()
                                                    .allMatch(
                                                            one ->
                                                                    query.differ(
                                                                            row, one.attributes())))
                            .toList();
            JoinProblem problem =
                    problem(query.relations, query.output, workers, query.keys, limit)
                            .with(withConditions(query.relations, conditions));
            List<List<Object>> given = new ArrayList<>();
            new LocalRunner(Planner.plan(problem))
                    .budget(seed % 3 == 0 ? 1 << 10 : 1 << 24)
                    .senders(1 + seed % 5)
                    .shuffled(seed)
                    .run(
                            query.pages(),
                            page -> {
                                for (int row = 0; row < page.rows(); row++) {
                                    given.add(query.decode(page, row));
                                }
                            });

            String name = "seed " + seed + ": " + query.relations + query.keys;
            assertThat(query.first(given, limit)).as(name).isEqualTo(query.first(all, limit));
            Map<List<Object>, Integer> left = new HashMap<>();
            all.forEach(row -> left.merge(row, 1, Integer::sum));
            given.forEach(row -> left.merge(row, -1, Integer::sum));
            assertThat(left.values()).as(name).allMatch(copies -> copies >= 0);
            shortened += given.size() < all.size() / 2 ? 1 : 0;
        }
        assertThat(shortened).isGreaterThan(CASES / 3);
    }

    /** The weights of a path's edges, and how they are added. */
    enum Weights {
        DISTINCT(false, (column, row) -> column.addWord(row * 7919L % 100_003)),
        FALLING(false, (column, row) -> column.addWord(-row)),
        EQUAL(false, (column, row) -> column.addWord(5)),
        HALF_NULL(false, (column, row) -> addUnless(row % 2 == 0, column, row)),
        ROUNDED_TIES(true, (column, row) -> column.addReal(0.1 * (1 + row % 3))),
        HALF_NAN(true, (column, row) -> column.addReal(row % 2 == 0 ? Double.NaN : row * 0.1));

        private final boolean floating;
        private final ObjIntConsumer<Column> weight;

        Weights(boolean floating, ObjIntConsumer<Column> weight) {
            this.floating = floating;
            this.weight = weight;
        }

        private static void addUnless(boolean isNull, Column column, int row) {
            if (isNull) {
                column.addNull();
            } else {
                column.addWord(row);
            }
        }

        /** The heaviest first, and NULL before those; ties go by the first node. */
        List<SortKey> order() {
            Amount.Precision precision = floating ? DOUBLE : BIGINT;
            Amount sum = new Amount.Quantity(0, floating, 0);
            for (int edge = 1; edge < PATH.size(); edge++) {
                sum = new Amount.Plus(sum, new Amount.Quantity(edge, floating, 0), precision);
            }
            return List.of(
                    new SortKey(sum, true, true),
                    new SortKey(new SortKey.Plain(3, Collations.WHOLE_NUMBER), false, true));
        }

        /** Half of the edges meet at one node. */
        List<Page> path(int edges) {
            Page page = new Page(3);
            Random random = new Random(1);
            for (int row = 0; row < edges; row++) {
                page.column(0).addWord(random.nextBoolean() ? 0 : random.nextInt(edges / 4));
                page.column(1).addWord(random.nextBoolean() ? 0 : random.nextInt(edges / 4));
                weight.accept(page.column(2), row);
            }
            page.endRows(edges);
            return List.of(page, page, page);
        }
    }

    @ParameterizedTest
    @EnumSource
    void tenTimesTheInputIsAtMostFifteenTimesTheWorkAndLoadIsLinear(Weights weights) {
        LocalRunner runner = new LocalRunner(plan(PATH, OUTPUT, 16, weights.order(), 10));
        LocalRunner.Outcome small = runner.run(weights.path(2_000), page -> {});
        LocalRunner.Outcome large = runner.run(weights.path(20_000), page -> {});

        assertThat(large.algorithm()).isEqualTo("ranked");
        assertThat(large.rounds())
                .containsExactly(
                        "score; prepare best scores by [b]",
                        "best scores by [b]",
                        "finish best scores by [b]; score",
                        "best pairs on [c]",
                        "best pairs on [b]");
        assertThat(small.enumerated()).isGreaterThan(6_000);
        assertThat(large.enumerated()).isLessThanOrEqualTo(15 * small.enumerated());
        // Rounded sums that tie are told apart only by Flink's sort, for each pair of keys.
        assertThat(large.out()).isBetween(10L, weights == Weights.ROUNDED_TIES ? 20_000L : 1_000L);
        // A tuple is copied for each of the terms that may be the first NULL or NaN.
        double copies = weights == Weights.HALF_NULL || weights == Weights.HALF_NAN ? 2 : 1;
        assertThat((double) large.peakLoad()).isLessThan(copies * 1.5 * 60_000 / 16);
    }

    @Test
    void aConditionThatFailsTheBestResultsStillTakesLinearWork() {
        JoinProblem problem =
                problem(PATH, OUTPUT, 16, Weights.DISTINCT.order(), 10)
                        .with(withConditions(PATH, List.of(new Differ("u", "w"))));
        LocalRunner runner = new LocalRunner(Planner.plan(problem));

        long small = runner.run(Weights.DISTINCT.path(2_000), page -> {}).enumerated();
        long large = runner.run(Weights.DISTINCT.path(20_000), page -> {}).enumerated();

        assertThat(large).isBetween(60_000L, 15 * small);
    }

    @Test
    void listingTheSameJoinIsFarMoreWork() {
        PhysicalPlan listing =
                Planner.plan(new JoinProblem(PATH, OUTPUT, false, List.of(), 16, "auto"));
        long small = new LocalRunner(listing).run(Weights.DISTINCT.path(40), page -> {}).out();
        long large = new LocalRunner(listing).run(Weights.DISTINCT.path(400), page -> {}).out();

        assertThat(large).isGreaterThan(100 * small);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void aLimitBeyondTheHeapGivesTheSameRows(int workers) {
        int limit = 10_000;
        PhysicalPlan plan = plan(PATH, OUTPUT, workers, Weights.DISTINCT.order(), limit);
        List<Page> inputs = Weights.DISTINCT.path(workers == 1 ? 15_000 : 300);
        List<List<Long>> sums = new ArrayList<>();
        for (long budget : new long[] {1 << 16, 1 << 28}) {
            List<Long> own = new ArrayList<>();
            LocalRunner.Outcome outcome =
                    new LocalRunner(plan).budget(budget).run(inputs, page -> addSums(page, own));
            assertThat(outcome.out()).isLessThan(10L * limit * workers);
            sums.add(own.stream().sorted(Comparator.reverseOrder()).limit(limit).toList());
        }
        assertThat(sums.get(0)).hasSize(limit).isEqualTo(sums.get(1));
    }

    private static void addSums(Page page, List<Long> sums) {
        for (int row = 0; row < page.rows(); row++) {
            sums.add(
                    page.column(0).word(row) + page.column(1).word(row) + page.column(2).word(row));
        }
    }

    @Test
    void aPlainLimitStopsACyclicJoin() {
        List<List<String>> triangle =
                List.of(List.of("a", "b"), List.of("b", "c"), List.of("a", "c"));
        int nodes = 250;
        Page edges = new Page(2);
        for (int edge = 0; edge < nodes * nodes; edge++) {
            edges.column(0).addWord(edge / nodes);
            edges.column(1).addWord(edge % nodes);
        }
        edges.endRows(nodes * nodes);

        LocalRunner.Outcome outcome =
                new LocalRunner(plan(triangle, List.of("a", "b", "c"), 4, List.of(), 5))
                        .run(List.of(edges, edges, edges), page -> {});

        assertThat(outcome.out()).isBetween(5L, (long) nodes * nodes * nodes / 100);
        assertThat(outcome.enumerated()).isLessThan((long) nodes * nodes * nodes / 10);
    }

    @Test
    void aJoinOnUniqueKeysHasThePlanThatItHasWithoutALimit() {
        List<Estimate> known = new ArrayList<>();
        for (List<String> relation : PATH) {
            known.add(
                    Estimate.unknown("R", relation)
                            .withRows(1e7, 1)
                            .with(Estimate.Degree.unique(relation.subList(0, 1))));
        }
        JoinProblem problem =
                new JoinProblem(PATH, OUTPUT, false, List.of(), 16, "auto").expecting(known);
        JoinProblem first = problem.withRanking(new Ranking(Weights.DISTINCT.order(), 10));

        assertThat(Lowering.lower(Planner.plan(first)).rounds())
                .isEqualTo(Lowering.lower(Planner.plan(problem)).rounds());
        assertThat(new PlanPrinter(Planner.plan(first)).lines().get(0))
                .contains("enumerated and not ranked", "few results");
    }

    private static PhysicalPlan plan(
            List<List<String>> relations,
            List<String> output,
            int workers,
            List<SortKey> keys,
            long limit) {
        return Planner.plan(problem(relations, output, workers, keys, limit));
    }

    private static JoinProblem problem(
            List<List<String>> relations,
            List<String> output,
            int workers,
            List<SortKey> keys,
            long limit) {
        return new JoinProblem(relations, output, false, List.of(), workers, "auto")
                .withRanking(new Ranking(keys, limit));
    }

    private static Body withConditions(List<List<String>> relations, List<Condition> conditions) {
        return new Body(Body.natural(relations.size()).relations(), List.of(), conditions);
    }
}
