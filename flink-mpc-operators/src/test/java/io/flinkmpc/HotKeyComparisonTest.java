package io.flinkmpc;

import static io.flinkmpc.testing.Input.generated;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.rounds.LocalRunner.Outcome;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.types.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A hot key under comparisons is divided by ranges, among the workers and within each. */
class HotKeyComparisonTest {
    private static final List<String> OPERATORS = List.of("<", "<=", ">", ">=", "<>");

    /** The variables of L, then those of R. Both start with the key. */
    private static final List<String> VARIABLES = List.of("k", "i", "x", "u", "k", "j", "y", "z");

    private static final List<List<String>> GROUPS =
            List.of(List.of(), List.of("k"), List.of("i"), List.of("j"), List.of("x", "z"));

    private record Comparison(int left, String operator, int right)
            implements BiPredicate<Row, Row> {
        @Override
        public boolean test(Row one, Row other) {
            Comparable<Object> first = one.getFieldAs(left);
            Object second = other.getField(right);
            if (first == null || second == null) {
                return false;
            }
            int order = first.compareTo(second);
            return operator.contains(order < 0 ? "<" : order > 0 ? ">" : "=");
        }

        @Override
        public String toString() {
            return VARIABLES.get(left) + " " + operator + " " + VARIABLES.get(4 + right);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 8})
    void agreesWithNestedLoops(int workers) throws Exception {
        for (int seed = 0; seed < Integer.getInteger("cases", 24); seed++) {
            Random random = new Random(100L * seed + workers);
            List<Comparison> comparisons = comparisons(random);
            boolean enumerates = seed % 6 == 5;
            List<String> group = enumerates ? List.of("i", "j") : GROUPS.get(seed % 6);
            int values = List.of(3, 40, 5_000).get(random.nextInt(3));
            Input left = relation("L", random, enumerates ? 300 : 700, values);
            Input right = relation("R", random, enumerates ? 300 : 700, values);
            if (random.nextInt(3) == 0) {
                left = withText(left);
                right = withText(right);
            }
            List<String> head = new ArrayList<>(group);
            head.addAll(enumerates ? List.of() : List.of("count(*)", "sum(i * j)"));
            String rule =
                    "Q(%s) :- L(k, i, x, u), R(k, j, y, z), %s"
                            .formatted(
                                    String.join(", ", head),
                                    comparisons.stream()
                                            .map(Comparison::toString)
                                            .collect(Collectors.joining(", ")));
            long budget = random.nextBoolean() ? 4_000 : 1 << 24;

            List<Row> rows = new ArrayList<>();
            InProcess.run(
                    MpcJoin.of(rule).parallelism(workers),
                    List.of(left, right),
                    runner -> runner.budget(budget).shuffled(workers),
                    new ListCollector<>(rows));

            List<String> expected = new ArrayList<>();
            nestedLoops(left, right, comparisons, group)
                    .forEach(
                            (key, sums) -> {
                                List<Object> fields = new ArrayList<>(key);
                                fields.addAll(enumerates ? List.of() : List.of(sums[0], sums[1]));
                                expected.add(Row.of(fields.toArray()).toString());
                            });
            if (expected.isEmpty() && group.isEmpty()) {
                expected.add(Row.of(0L, null).toString());
            }
            assertThat(rows.stream().map(Row::toString).sorted().toList())
                    .as("%s, seed %s", rule, seed)
                    .isEqualTo(expected.stream().sorted().toList());
        }
    }

    /** One comparison, an interval around a value of either side, or any two or three. */
    private static List<Comparison> comparisons(Random random) {
        String above = OPERATORS.get(2 + random.nextInt(2));
        String below = OPERATORS.get(random.nextInt(2));
        int kind = random.nextInt(4);
        if (kind == 0) {
            return List.of(new Comparison(2, above, 2), new Comparison(2, below, 3));
        }
        if (kind == 1) {
            return List.of(new Comparison(2, below, 2), new Comparison(3, above, 2));
        }
        List<Comparison> any = new ArrayList<>();
        for (int count = kind == 2 ? 1 : 2 + random.nextInt(2); count > 0; count--) {
            String operator = OPERATORS.get(random.nextInt(OPERATORS.size()));
            any.add(new Comparison(2 + random.nextInt(2), operator, 2 + random.nextInt(2)));
        }
        return any;
    }

    /** Two hot keys among light ones, a number for each row, and two values that may be NULL. */
    private static Input relation(String name, Random random, int rows, int values) {
        IntFunction<Number> value = row -> random.nextInt(20) == 0 ? null : random.nextInt(values);
        return generated(
                name,
                rows,
                row -> row % 5 < 3 ? 0 : row % 5 == 3 ? 1 : random.nextInt(60),
                row -> row,
                value,
                value);
    }

    /** The same with text for the two values, some short enough for a word and some not. */
    private static Input withText(Input numbers) {
        for (Row row : numbers.rows()) {
            for (int at = 2; at < 4; at++) {
                Long value = row.getFieldAs(at);
                row.setField(
                        at, value == null ? null : value + (value % 2 == 0 ? "" : " and more"));
            }
        }
        return new Input(
                numbers.name(),
                Types.ROW(Types.LONG, Types.LONG, Types.STRING, Types.STRING),
                numbers.rows());
    }

    /** For each group, the number of pairs and the sum of the products of their row numbers. */
    private static Map<List<Object>, long[]> nestedLoops(
            Input left, Input right, List<Comparison> comparisons, List<String> group) {
        Map<List<Object>, long[]> groups = new HashMap<>();
        for (Row one : left.rows()) {
            for (Row other : right.rows()) {
                if (one.getField(0).equals(other.getField(0))
                        && comparisons.stream().allMatch(test -> test.test(one, other))) {
                    List<Object> key = new ArrayList<>();
                    for (String name : group) {
                        int at = VARIABLES.indexOf(name);
                        key.add(at < 4 ? one.getField(at) : other.getField(at - 4));
                    }
                    long[] sums = groups.computeIfAbsent(key, unused -> new long[2]);
                    sums[0]++;
                    sums[1] += one.<Long>getFieldAs(1) * other.<Long>getFieldAs(1);
                }
            }
        }
        return groups;
    }

    /** One key, with each value once and in no order, a near and a far value after it. */
    private static List<Input> oneKey(int rows) {
        IntFunction<Number> value = row -> row * 7919L % rows;
        return List.of(
                generated(
                        "T",
                        rows,
                        row -> 0,
                        value,
                        row -> value.apply(row).longValue() + 2,
                        row -> value.apply(row).longValue() + row * 104_729L % rows));
    }

    private static Outcome run(String rule, int workers, List<Input> inputs, long budget)
            throws Exception {
        return InProcess.run(
                MpcJoin.of(rule).parallelism(workers),
                inputs,
                runner -> runner.budget(budget),
                new ListCollector<>(new ArrayList<>()));
    }

    /** The smaller input is about 4 times the heap budget, and the larger 40 times. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(count(*)) :- T(k, x, _, _), T(k, y, _, _), x < y",
                "Q(count(*)) :- T(k, x, _, _), T(k, y, _, _), x <> y",
                "Q(y, sum(x)) :- T(k, x, _, _), T(k, y, _, far), x BETWEEN y AND far",
                "Q(x, sum(y)) :- T(_, x, _, _), T(_, y, _, far), x BETWEEN y AND far",
                "Q(x, y) :- T(k, x, _, _), T(k, y, near, _), x BETWEEN y AND near",
                "Q(x, y) :- T(_, x, _, _), T(_, y, near, _), x BETWEEN y AND near",
                "Q(x) :- T(k, x, near, _), NOT { T(k, y, _, _), x < y, y < near }"
            })
    void tenTimesTheInputIsAtMostFifteenTimesTheWorkBeyondTheBudget(String rule) throws Exception {
        long budget = 100_000;

        assertThat(run(rule, 1, oneKey(80_000), budget).enumerated())
                .isLessThanOrEqualTo(15 * run(rule, 1, oneKey(8_000), budget).enumerated());
    }

    /**
     * An interval may go to two workers. The grid of a Cartesian product has √p times the share.
     */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "16 | Q(count(*)) :- T(k, x, _, _), T(k, y, _, _), x < y",
                "64 | Q(count(*)) :- T(k, x, _, _), T(k, y, _, _), x < y",
                "64 | Q(count(*)) :- T(k, x, _, _), T(k, y, _, _), x <> y",
                "16 | Q(count(*)) :- T(_, x, _, _), T(_, y, _, _), x < y",
                "16 | Q(x, sum(y)) :- T(k, x, _, _), T(k, y, _, far), x BETWEEN y AND far",
                "16 | Q(y, sum(x)) :- T(k, x, _, _), T(k, y, _, far), x BETWEEN y AND far",
                "16 | Q(x, y) :- T(k, x, _, _), T(k, y, near, _), x BETWEEN y AND near",
                "16 | Q(x) :- T(k, x, near, _), NOT { T(k, y, _, _), x < y, y < near }"
            })
    void itsLoadIsNearAnEvenShare(int workers, String rule) throws Exception {
        int rows = 64_000;
        double share = 2.0 * rows / workers;
        int joins = rule.contains("<>") ? 2 : 1;
        double samples = Math.min(share, 2 * 256 * workers);

        Outcome outcome = run(rule, workers, oneKey(rows), 64 << 20);

        assertThat((double) outcome.peakLoad())
                .isLessThanOrEqualTo(joins * (1.6 * share + samples));
    }
}
