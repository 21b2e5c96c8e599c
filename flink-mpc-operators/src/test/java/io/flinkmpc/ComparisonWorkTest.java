package io.flinkmpc;

import static io.flinkmpc.testing.Input.generated;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.IntFunction;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Joins with conditions take work by their input and output, counted in rows and steps. */
class ComparisonWorkTest {
    private static long work(MpcJoin join, List<Input> inputs) throws Exception {
        return InProcess.measure(join.parallelism(4), inputs).enumerated();
    }

    /**
     * One key. Each row has a value, a short range after it, and a long one that lies at random.
     */
    private static List<Input> oneKey(Rule rule, int rows) {
        return rule.relations().stream()
                .map(
                        name ->
                                generated(
                                        name,
                                        rows,
                                        row -> 0,
                                        row -> row,
                                        row -> row + 3,
                                        row -> row + row * 7919L % rows,
                                        row -> row + rows - 5))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(count(*)) :- L(k, x, _, _, _), R(k, y, _, _, _), x < y",
                "Q(count(*), sum(x * y)) :- L(k, x, _, _, _), R(k, y, _, _, _), x <> y",
                "Q(sum(x - 2 * y), max(x + y)) :- L(k, x, _, _, _), R(k, y, _, _, _)",
                "Q(y, max(x)) :- L(k, x, _, _, _), R(k, y, _, far, _), x BETWEEN y AND far",
                "Q(x, sum(y)) :- L(k, x, _, _, _), R(k, y, _, far, _), x BETWEEN y AND far",
                "Q(x, count(*)) :- L(_, x, _, _, _), R(_, y, _, far, _), x BETWEEN y AND far",
                "Q(count(*)) :- L(k, x, _, _, _), R(k, y, _, _, _), S(k, z, _, _, _), x < y, y < z",
                "Q(z, count(*)) :- T(_, z, _, _, _), S(_, y, _, _, _), R(_, x, _, _, _), x < y, y < z",
                "Q(j, k, count(*)) :- L(j, x, _, _, _), R(k, y, _, _, _), x < y",
                "Q(x, y) :- L(k, x, _, _, _), R(k, y, near, _, _), x BETWEEN y AND near",
                "Q(x, y) :- L(k, x, end, _, _), R(k, y, near, _, _), x <= near, y <= end",
                "Q(x, count(y)) :- L(k, x, _, _, _), OPTIONAL { R(k, y, _, _, _), x < y }",
                "Q(x) :- L(k, x, _, _, _), NOT { R(k, y, _, _, _), x < y }",
                "Q(x) :- L(k, x, _, _, _), EXISTS { R(k, y, _, far, _), x BETWEEN y AND far }"
            })
    void tenTimesTheInputIsAtMostFifteenTimesTheWork(String text) throws Exception {
        Rule rule = Rule.parse(text);

        assertThat(work(MpcJoin.of(rule), oneKey(rule, 40_000)))
                .isLessThanOrEqualTo(
                        15 * Math.max(4_000, work(MpcJoin.of(rule), oneKey(rule, 4_000))));
    }

    @Test
    void groupsFromBothSidesTakeOneSortedJoinForEachValue() throws Exception {
        int size = 20_000;
        List<Input> inputs = List.of(generated("L", size, row -> row % 3, row -> row));
        List<Row> rows = new ArrayList<>();
        MpcJoin join = MpcJoin.of("Q(a, c, count(*)) :- L(a, x), L(c, y), x < y").parallelism(4);

        long work =
                InProcess.run(join, inputs, runner -> runner, new ListCollector<>(rows))
                        .enumerated();

        long[][] pairs = new long[3][3];
        long[] smaller = new long[3];
        for (int y = 0; y < size; smaller[y++ % 3]++) {
            for (int a = 0; a < 3; a++) {
                pairs[a][y % 3] += smaller[a];
            }
        }
        assertThat(rows)
                .hasSize(9)
                .allMatch(
                        row ->
                                row.getField(2)
                                        .equals(
                                                pairs[row.<Long>getFieldAs(0).intValue()][
                                                        row.<Long>getFieldAs(1).intValue()]));
        assertThat(work).isLessThan(500L * size);
    }

    @Test
    void aSmallOptionalSideWithRepeatedKeysIsNotListed() throws Exception {
        MpcJoin join =
                MpcJoin.of("Q(x, count(*)) :- R(k, j), T(j), OPTIONAL S(k, x)")
                        .expectRows("R", 40_000)
                        .expectRows("T", 40_000)
                        .expect(
                                "S",
                                new TableStatistics(
                                        OptionalDouble.of(2_000),
                                        1,
                                        Map.of(0, new TableStatistics.Values(2, 0, 0, 0)),
                                        List.of()));
        List<Input> inputs =
                List.of(
                        generated("R", 40_000, row -> row % 3, row -> row),
                        generated("T", 40_000, row -> row),
                        generated("S", 2_000, row -> row % 2, row -> row));

        assertThat(work(join, inputs)).isLessThan(10 * 82_000);
    }

    /** The values of the two comparisons are independent, so the matches form no long runs. */
    @Test
    void aCountUnderTwoComparisonsTakesOneMoreLogarithm() throws Exception {
        MpcJoin join = MpcJoin.of("Q(count(*)) :- L(a, b), L(c, d), a < c, b <= d");
        IntFunction<List<Input>> points =
                rows -> List.of(generated("L", rows, row -> row, row -> row * 7919L % rows));

        assertThat(work(join, points.apply(40_000)))
                .isLessThanOrEqualTo(15 * work(join, points.apply(4_000)));
    }

    @Test
    void aConditionThatNoOrderAnswersIsNot() throws Exception {
        Rule plain = Rule.parse("Q(count(*)) :- L(k, x, _, _, _), R(k, y, _, _, _)");
        MpcJoin join = tested(plain, "x", "y", (x, y) -> x < y);

        assertThat(work(join, oneKey(plain, 4_000)))
                .isGreaterThan(50 * work(join, oneKey(plain, 400)));
    }

    /** The 5-paths of a complete graph on 60 vertices are 43 billion; few have a - c = 59. */
    @ParameterizedTest
    @ValueSource(strings = {"a, count(*)", "a, b, c, d"})
    void aSelectivePredicateIsAppliedFirstInAnyOrderOfTheTables(String head) throws Exception {
        int size = 60;
        Input edges = generated("E", size * size, row -> row / size, row -> row % size);
        boolean lists = !head.contains("count");
        List<String> atoms = new ArrayList<>(List.of("E(a, b)", "E(b, c)", "E(c, d)", "E(d, e)"));
        if (!lists) {
            atoms.add("E(e, f)");
        }
        LongSummaryStatistics works = new LongSummaryStatistics();
        for (int seed = 0; seed < 6; seed++) {
            Collections.shuffle(atoms, new Random(seed));
            Rule rule = Rule.parse("Q(" + head + ") :- " + String.join(", ", atoms));
            works.accept(work(tested(rule, "a", "c", (a, c) -> a - c == size - 1), List.of(edges)));
        }

        assertThat(works.getMax())
                .isLessThan(10L * size * size * size)
                .isLessThanOrEqualTo(2 * works.getMin());
    }

    /** Only the last 2 rows of R are above any of L. */
    @ParameterizedTest
    @ValueSource(strings = {"x, b, c, y", "count(*)"})
    void aFarComparisonPrunesByExtremes(String head) throws Exception {
        Rule rule = Rule.parse("Q(" + head + ") :- L(a, x), M(a, b), N(b, c), R(c, y), x < y");
        IntFunction<List<Input>> inputs =
                rows ->
                        List.of(
                                generated("L", rows, row -> row % 10, row -> row + rows - 3),
                                generated("M", 100, row -> row % 10, row -> row / 10),
                                generated("N", 100, row -> row % 10, row -> row / 10),
                                generated("R", rows, row -> row % 10, row -> row));

        assertThat(work(MpcJoin.of(rule), inputs.apply(40_000)))
                .isLessThanOrEqualTo(15 * work(MpcJoin.of(rule), inputs.apply(4_000)))
                .isLessThan(50L * 40_000);
    }

    private static MpcJoin tested(
            Rule rule, String first, String second, Relationship relationship) {
        List<Clause> body = new ArrayList<>(rule.body());
        body.add(new Clause.Test("test", List.of(first, second)));
        return MpcJoin.of(new Rule("Q", false, rule.head(), rule.atoms(), body))
                .test(
                        "test",
                        (rows, passes) -> {
                            for (int row = 0; row < passes.length; row++) {
                                passes[row] &=
                                        relationship.holds(
                                                rows.getLong(0, row), rows.getLong(1, row));
                            }
                        });
    }

    private interface Relationship {
        boolean holds(long first, long second);
    }
}
