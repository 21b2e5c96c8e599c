package io.flinkmpc;

import static io.flinkmpc.testing.Input.generated;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.rounds.LocalRunner.Outcome;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Outer, anti and range joins keep their load and their output even. */
class OuterLoadTest {
    private static final int ROWS = 220_000;
    private static final String LEFT = "Q(i, k, j) :- L(k, i), OPTIONAL R(k, j)";

    /**
     * Keys that half of a relation's rows may have: one that matches, one that does not, and NULL.
     */
    private static final List<Integer> HOT_KEYS = Arrays.asList(0, -1, null);

    private static Input halfOn(String name, Integer hot) {
        return generated(name, ROWS, row -> row % 2 == 0 ? hot : (Integer) row, row -> row);
    }

    /** Key 0 has so many rows, and half of the others match. */
    private static Input rightSide(int hotRows) {
        return generated("R", ROWS, row -> row < hotRows ? 0 : 2 * row + row % 2, row -> row);
    }

    private static Outcome run(MpcJoin join, int workers, Input... inputs) throws Exception {
        return InProcess.measure(join.parallelism(workers), List.of(inputs));
    }

    private static double bound(Outcome outcome, int workers) {
        return 2 * (2.0 * ROWS / workers + Math.sqrt((double) outcome.out() / workers));
    }

    private static void assertEven(Outcome outcome, int workers) {
        assertThat((double) outcome.peakLoad()).isLessThanOrEqualTo(bound(outcome, workers));
        assertThat(outcome.imbalance()).isLessThanOrEqualTo(1.5);
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 64})
    void aLeftJoinWithHalfItsRowsOnOneKeyOrOnNullIsEven(int workers) throws Exception {
        for (Integer hot : HOT_KEYS) {
            Input left = halfOn("L", hot);
            assertEven(run(MpcJoin.of(LEFT), workers, left, rightSide(100)), workers);
            MpcJoin known =
                    MpcJoin.of(LEFT).expectRows("L", ROWS).expectRows("R", ROWS).uniqueKey("R", 0);
            assertEven(run(known, workers, left, rightSide(1)), workers);
        }
    }

    @Test
    void aHashJoinIsNot() throws Exception {
        Outcome outcome =
                run(
                        MpcJoin.of(LEFT).algorithm(Algorithm.HASH),
                        16,
                        halfOn("L", null),
                        rightSide(1));

        assertThat((double) outcome.peakLoad()).isGreaterThan(bound(outcome, 16));
        assertThat(outcome.imbalance()).isGreaterThan(1.5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(i, k, j) :- L(k, i), FULL R(k, j)",
                "Q(i, k) :- L(k, i), NOT R(k, _)",
                "Q(i, k) :- L(k, i), NOT { R(k, j), j > i }",
                "Q(i, k, j) :- L(k, i), OPTIONAL { R(k, j), j <> i }"
            })
    void soAreTheOtherKinds(String rule) throws Exception {
        for (Integer hot : HOT_KEYS) {
            assertEven(run(MpcJoin.of(rule), 16, halfOn("L", hot), rightSide(20)), 16);
        }
    }

    @Test
    void anAggregateIsPushedThroughAnOuterJoin() throws Exception {
        Outcome outcome =
                run(
                        MpcJoin.of("Q(count(*), sum(j)) :- L(k, _), FULL R(k, j)"),
                        16,
                        halfOn("L", 0),
                        rightSide(ROWS / 2));

        assertThat(outcome.enumerated()).isLessThan(4L * ROWS);
        assertThat(outcome.peakLoad()).isLessThan(2 * 2 * ROWS / 16);
    }

    @Test
    void aChainOfLeftJoinsSharesItsRounds() {
        String left =
                "Q(i, x, y, z) :- F(i, a, b, c), OPTIONAL A(a, x), OPTIONAL B(b, y), OPTIONAL C(c, z)";
        String oneKey =
                "Q(i, x, y, z) :- F(i, a, _, _), OPTIONAL A(a, x), OPTIONAL B(a, y), OPTIONAL C(a, z)";

        assertThat(rounds(left, 1e3)).isEqualTo(1);
        assertThat(rounds(oneKey, 1e7))
                .isEqualTo(rounds("Q(i, x) :- F(i, a, _, _), OPTIONAL A(a, x)", 1e7));
        assertThat(rounds(left, 1e7)).isEqualTo(rounds(left.replace("OPTIONAL", ""), 1e7) + 1);
    }

    private static int rounds(String rule, double dimensionRows) {
        MpcJoin join = MpcJoin.of(rule).parallelism(16).expectRows("F", 2e7);
        join.rule().relations().stream()
                .skip(1)
                .forEach(name -> join.expectRows(name, dimensionRows).uniqueKey(name, 0));
        return join.explain().rounds().size();
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 64})
    void aRangeJoinHasLinearLoadWhereAGridHasNot(int workers) throws Exception {
        String rule = "Q(x, i) :- P(x), I(low, high, i), x BETWEEN low AND high";
        Input points = generated("P", ROWS, row -> 10L * (row * 7919L % ROWS) + 3);
        Input disjoint = generated("I", ROWS, row -> 10 * row, row -> 10 * row + 5, row -> row);
        Input oneCoversAll =
                generated(
                        "I",
                        ROWS,
                        row -> 10 * row,
                        row -> row == 0 ? 10 * ROWS : 10 * row,
                        row -> row);
        Input fewCoverSome =
                generated(
                        "I",
                        ROWS,
                        row -> 10 * row,
                        row -> row < 50 ? ROWS / 10 : 10 * row + 5,
                        row -> row);
        long limit = 3L * 2 * ROWS / workers;

        for (Input intervals : List.of(disjoint, oneCoversAll, fewCoverSome)) {
            Outcome outcome = run(MpcJoin.of(rule), workers, points, intervals);
            assertThat(outcome.out()).isGreaterThanOrEqualTo(ROWS);
            assertThat(outcome.peakLoad()).isLessThanOrEqualTo(limit);
            assertThat(outcome.imbalance()).isLessThanOrEqualTo(1.5);
        }
        Outcome grid =
                run(MpcJoin.of(rule).algorithm(Algorithm.HYPERCUBE), workers, points, disjoint);
        assertThat(grid.peakLoad()).isGreaterThan(limit);
    }

    @Test
    void longIntervalsCostNoMoreThanAProduct() throws Exception {
        Outcome outcome =
                run(
                        MpcJoin.of("Q(count(*)) :- L(x), R(y), x < y"),
                        16,
                        generated("L", ROWS, row -> row),
                        generated("R", ROWS, row -> row % 2 == 0 ? ROWS : row));

        assertThat((double) outcome.peakLoad()).isLessThanOrEqualTo(1.25 * 2 * ROWS / 4);
    }
}
