package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.planner.Planner;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every case of the paper's algorithms is reached with tuples in it, and gives the right rows. */
class BranchesTest {
    private static final int WORKERS = 7;

    @Test
    void section32() {
        List<Object[]> top = tuples(30, i -> row(i < 10 ? 0 : i, i));
        List<Object[]> below = tuples(90, i -> row(i < 70 ? 0 : i - 60, i < 25 ? 0 : i, i));
        Facts facts =
                run(
                        "instance-optimal",
                        WORKERS,
                        "ab acd ace f",
                        List.of(top, below, below, tuples(2, i -> row(i))));
        assertThat(branches(facts))
                .contains(
                        "3.2 case 1.1, level 1",
                        "3.2 case 1.2, level 1",
                        "3.2 case 1.1, level 2",
                        "3.2 case 1.2, level 2",
                        "3.2 case 2");
    }

    @Test
    void section32MeasuresTheInstanceBound() {
        List<Object[]> hot = tuples(200, i -> row(0, i));
        List<Object[]> withDangling = tuples(5000, i -> row(i < 200 ? 0 : i, i));
        Facts facts = run("instance-optimal", 16, "ab ac", List.of(hot, withDangling));
        assertThat(facts.numbers().get(Facts.BOUND + "instance"))
                .isEqualTo(Math.sqrt(200 * 200 / 16.0));
    }

    @Test
    void section42() {
        List<Object[]> fan = tuples(80, i -> row(i, i < 40 ? 0 : i));
        List<Object[]> middle = tuples(80, i -> i < 40 ? row(0, 40 + i) : row(i, 0));
        Facts facts = run("output-optimal", WORKERS, "ab bc dc", List.of(fan, middle, fan));
        assertThat(facts.numbers())
                .containsEntry(Facts.BRANCH + "4.2 heavy R1", 40.0)
                .containsEntry(Facts.BRANCH + "4.2 heavy R2", 40.0)
                .containsEntry(Facts.BRANCH + "4.2 light R1", 40.0)
                .containsEntry(Facts.BRANCH + "4.2 light R2", 40.0);
    }

    @Test
    void section51() {
        // Keys 0, 1 and 2 of a leaf have 60, 2 and 3 tuples; all other keys have one.
        List<Object[]> leaf = tuples(100, i -> row(i < 60 ? 0 : i < 62 ? 1 : i < 65 ? 2 : i, i));
        long[] keys = {0, 1, 2, 70, 71, 72};
        List<Object[]> center = tuples(72, i -> row(keys[i % 6], keys[i / 6 % 6], i));
        center.addAll(tuples(400, i -> row(75 + i % 20, 75 + i / 20, 100 + i)));
        List<Object[]> link = tuples(500, i -> row(i, i));
        List<Object[]> tail = tuples(560, i -> row(i < 500 ? i : 100, i));
        Facts facts =
                run(
                        "output-optimal",
                        WORKERS,
                        "abc ad be cf fg",
                        List.of(center, leaf, leaf, link, tail));
        assertThat(branches(facts))
                .contains(
                        "5.1 step 2, child 1",
                        "5.1 step 2, child 2",
                        "5.1 step 3.1",
                        "5.1 step 3.2",
                        "5.1 step 3.2, depth 1");
        assertThat(branches(facts)).anyMatch(name -> name.matches("5.1 step 2, child ., depth 1"));
    }

    @Test
    void trianglesWithAHeavyValueAtEachCorner() {
        List<Object[]> hub =
                tuples(
                        400,
                        i ->
                                i < 160
                                        ? row(0, i % 80)
                                        : i < 320 ? row(i % 80, 0) : row(i % 9, i % 11));
        Facts facts = run("worst-case-optimal", 27, "ab bc ca", List.of(hub, hub, hub));
        assertThat(branches(facts))
                .contains("triangle heavy [a]", "triangle heavy [b]", "triangle heavy [c]");
    }

    @Test
    void aCrowdedCellHandsResultsOver() {
        List<Object[]> ends = tuples(600, i -> row(i, i < 200 ? i / 100 : i));
        List<Object[]> middle =
                tuples(600, i -> i < 6 ? row(0, 0) : row(200 + i % 50, 250 + i / 50));
        middle.addAll(tuples(3, i -> row(1, 1)));

        Facts facts = run("auto", WORKERS, "ab bc dc", List.of(ends, middle, ends));

        assertThat(branches(facts)).contains("crowded cells");
    }

    private static Facts run(
            String algorithm, int workers, String shape, List<List<Object[]>> tuples) {
        TestQuery query = TestQuery.listing(TestQuery.shape(shape), tuples);
        Map<List<Object>, Long> rows = new HashMap<>();
        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(query.problem(workers, algorithm)))
                        .shuffled(1)
                        .run(query.pages(), TestQuery.countingInto(rows));
        assertThat(rows).isNotEmpty();
        assertThat(rows.equals(NestedLoops.rows(query, Long.MAX_VALUE).orElseThrow())).isTrue();
        return outcome.facts();
    }

    private static List<String> branches(Facts facts) {
        return facts.numbers().keySet().stream()
                .filter(name -> name.startsWith(Facts.BRANCH))
                .map(name -> name.substring(Facts.BRANCH.length()))
                .toList();
    }

    private static List<Object[]> tuples(int count, IntFunction<Object[]> tuple) {
        return new ArrayList<>(IntStream.range(0, count).mapToObj(tuple).toList());
    }

    private static Object[] row(long... values) {
        return Arrays.stream(values).boxed().toArray();
    }
}
