package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every algorithm that fits a query gives the rows of nested loops, whatever p and memory are. */
class RandomQueriesTest {
    private static final int[] WORKERS = {1, 2, 3, 7, 16};
    private static final long ORACLE_STEPS = 30_000;
    private static final int CASES = Integer.getInteger("cases", 3);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ab",
                "- a",
                "ab bc",
                "abc bcd",
                "ab ab",
                "a b c",
                "ab bc de",
                "ab ac ad",
                "a ab b",
                "ab bc cd",
                "ab bc c",
                "ab bce cd",
                "a ab abc abcd abce abcf",
                "ab acd ace",
                "ab acd ace ce e",
                "ab bc cd de",
                "ab bc cd de ef",
                "abc ad be cf",
                "abc ad be cf fg gh",
                "ab bc cd ef",
                "ab bc ca",
                "abd bc ca",
                "ab bc cd da",
                "ab ac ad bc bd cd",
                "ab bc ca cd de ef fd"
            })
    void namedShapes(String shape) {
        Random random = new Random(shape.hashCode());
        for (int round = 0; round < CASES; round++) {
            check(TestQuery.shape(shape), random);
        }
    }

    @Test
    void randomAcyclicQueriesOfUpToEightRelations() {
        Random random = new Random(1);
        for (int round = 0; round < 10 * CASES; round++) {
            List<List<String>> relations = new ArrayList<>();
            char next = 'a';
            for (int count = 2 + random.nextInt(7); count > 0; count--) {
                List<String> edge =
                        new ArrayList<>(
                                relations.isEmpty()
                                        ? List.of()
                                        : relations.get(random.nextInt(relations.size())));
                edge.removeIf(name -> random.nextInt(5) < 2);
                for (int fresh = random.nextInt(3); fresh > 0; fresh--) {
                    edge.add(String.valueOf(next++));
                }
                relations.add(edge);
            }
            check(relations, random);
        }
    }

    @Test
    void randomHierarchicalQueriesOfUpToEightRelations() {
        Random random = new Random(2);
        for (int round = 0; round < 6 * CASES; round++) {
            List<List<String>> relations = new ArrayList<>();
            for (int count = 2 + random.nextInt(7); count > 0; count--) {
                // A path from the top of a binary tree whose nodes are the letters.
                List<String> path = new ArrayList<>();
                for (int node = 1 + random.nextInt(14); node > 0; node = (node - 1) / 2) {
                    path.add(String.valueOf((char) ('a' + node)));
                }
                relations.add(path);
            }
            check(relations, random);
        }
    }

    @Test
    void randomCyclicQueries() {
        Random random = new Random(3);
        for (int round = 0; round < 6 * CASES; round++) {
            List<List<String>> relations =
                    new ArrayList<>(
                            TestQuery.shape(random.nextBoolean() ? "ab bc ca" : "ab bc cd da"));
            for (int count = random.nextInt(5); count > 0; count--) {
                relations.add(
                        random.ints(2, 0, 7)
                                .distinct()
                                .mapToObj(letter -> String.valueOf((char) ('a' + letter)))
                                .toList());
            }
            check(relations, random);
        }
    }

    /** A size from 1 to a billion, and keys that are said to be unique, all at random. */
    private static Estimate guess(List<String> attributes, Random random) {
        Estimate estimate = Estimate.unknown("R", attributes);
        if (random.nextInt(8) > 0) {
            estimate = estimate.withRows(Math.pow(10, random.nextInt(10)), 1);
        }
        for (String attribute : attributes) {
            estimate =
                    switch (random.nextInt(4)) {
                        case 0 -> estimate;
                        case 1 ->
                                estimate.with(
                                        attribute,
                                        new Estimate.Values(1 + random.nextInt(1000), 3));
                        default -> estimate.with(Estimate.Degree.unique(List.of(attribute)));
                    };
        }
        return estimate;
    }

    /** A job in which most scans can wait, and some relations have a hint. */
    private static JobTraits waitingScans(int relations, Random random) {
        return new JobTraits(
                random.nextBoolean() ? 1_000_000 : 20,
                random.nextBoolean() ? JobTraits.Filtering.ALWAYS : JobTraits.Filtering.BY_SIZE,
                IntStream.range(0, relations)
                        .mapToObj(
                                input ->
                                        new JobTraits.Scan(
                                                List.of(input),
                                                random.nextInt(6) > 0,
                                                1 + random.nextInt(3),
                                                Set.of()))
                        .toList(),
                IntStream.range(0, relations)
                        .filter(input -> random.nextInt(4) == 0)
                        .boxed()
                        .collect(Collectors.toSet()));
    }

    private static void check(List<List<String>> relations, Random random) {
        TestQuery query;
        Optional<Map<List<Object>, Long>> expected;
        int mostTuples = 400;
        do {
            query = TestQuery.random(relations, random, mostTuples);
            expected = NestedLoops.rows(query, ORACLE_STEPS);
            mostTuples = Math.max(4, mostTuples * 2 / 3);
        } while (expected.isEmpty());
        List<JoinProblem> problems = new ArrayList<>();
        for (String algorithm : Planner.fitting(query.problem(1, "auto"))) {
            problems.add(query.problem(WORKERS[random.nextInt(WORKERS.length)], algorithm));
        }
        // However wrong the guesses are, the rows must be right.
        for (int guess = 0; guess < 5; guess++) {
            List<Estimate> estimates =
                    relations.stream().map(attributes -> guess(attributes, random)).toList();
            problems.add(
                    query.problem(WORKERS[random.nextInt(WORKERS.length)], "auto")
                            .expecting(estimates)
                            .in(
                                    guess < 2
                                            ? JobTraits.MODEL
                                            : waitingScans(relations.size(), random)));
        }

        for (JoinProblem problem : problems) {
            long budget = random.nextInt(4) == 0 ? 2_000 : 1 << 20;
            Map<List<Object>, Long> rows = new HashMap<>();
            LocalRunner.Outcome outcome =
                    new LocalRunner(Planner.plan(problem))
                            .budget(budget)
                            .shuffled(random.nextLong())
                            .run(query.pages(), TestQuery.countingInto(rows));
            assertThat(rows.equals(expected.get()))
                    .as(
                            "%s, p = %d, budget %d: %s to %s, grouped %s: %d distinct rows for %d",
                            problem.algorithm(),
                            problem.workers(),
                            budget,
                            relations,
                            query.output(),
                            query.grouped(),
                            rows.size(),
                            expected.get().size())
                    .isTrue();
            assertThat(outcome.algorithm())
                    .isIn(Arrays.stream(Method.values()).map(Method::label).toList())
                    .isNotEqualTo("auto");
        }
    }
}
