package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Operator;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.rounds.LocalRunner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Cyclic queries and groupings that are not free-connex give the rows of nested loops, with any
 * comparisons, and whichever plan true or false statistics lead to.
 */
class RandomPartsAndGroupsTest {
    private static final int CASES = Integer.getInteger("cases", 3) * 20;
    private static final int[] WORKERS = {1, 2, 3, 6, 16};

    @Test
    void cyclicQueries() {
        List<String> shapes =
                List.of(
                        "abx bcy caz",
                        "ab bc cd da",
                        "ab bc ca ax xy",
                        "abx bc ca xy bz a",
                        "ab bc ca ad de ef fd",
                        "ab bc ca ad de eax",
                        "ab bc ca bd cd dx",
                        "abde bc ca ef fd",
                        "ab bc ca de ef fd x");
        Set<String> reasons = new TreeSet<>();
        for (int seed = 0; seed < 2 * CASES; seed++) {
            Random random = new Random(seed * 7919L);
            List<List<String>> relations =
                    new ArrayList<>(TestQuery.shape(shapes.get(seed % shapes.size())));
            Collections.shuffle(relations, random);
            List<String> output = new ArrayList<>(Hypergraph.of(relations).attributes());
            output.removeIf(name -> random.nextInt(3) > 0);
            List<List<Object[]>> tuples =
                    relations.stream()
                            .map(own -> tuples(own, 1 + random.nextInt(9), 3, random))
                            .toList();
            reasons.add(
                    check(new TestQuery(relations, tuples, output, random.nextBoolean()), random));
        }
        assertThat(reasons).anyMatch(reason -> reason.contains("materialize"));
    }

    @Test
    void groupingsThatAreNotFreeConnex() {
        List<String> queries =
                List.of(
                        "ab bc:ac",
                        "abx bcy:ac",
                        "kab kbc:kac",
                        "axb bc:cxa",
                        "ab bc cd:ad",
                        "ab cb db:acd",
                        "ab bc bx:ac");
        Set<String> reasons = new TreeSet<>();
        for (int seed = 0; seed < CASES; seed++) {
            Random random = new Random(seed * 7919L);
            String[] query = queries.get(seed % queries.size()).split(":");
            List<List<String>> relations = TestQuery.shape(query[0]);
            int size = relations.size() == 2 ? 200 : 40;
            List<List<Object[]>> tuples =
                    relations.stream().map(own -> tuples(own, size, 60, random)).toList();
            boolean someLight = random.nextBoolean();
            for (int relation = 0; relation < relations.size(); relation++) {
                int key = relations.get(relation).indexOf("b");
                for (Object[] tuple : key < 0 ? List.<Object[]>of() : tuples.get(relation)) {
                    tuple[key] =
                            (long) random.nextInt(someLight && random.nextInt(3) == 0 ? 60 : 1);
                }
            }
            reasons.add(
                    check(
                            new TestQuery(
                                    relations, tuples, TestQuery.shape(query[1]).get(0), true),
                            random));
        }
        assertThat(reasons)
                .anyMatch(reason -> reason.matches(".*heavy keys: [^;]*taken.*"))
                .anyMatch(reason -> reason.matches(".*group grid: [^;]*taken.*"));
    }

    private static List<Object[]> tuples(
            List<String> attributes, int count, int values, Random random) {
        return Stream.generate(
                        () ->
                                attributes.stream()
                                        .map(name -> (Object) (long) random.nextInt(values))
                                        .toArray())
                .limit(count)
                .toList();
    }

    /** Returns what the report says of the plan. */
    private static String check(TestQuery query, Random random) {
        Hypergraph graph = Hypergraph.of(query.relations());
        List<String> attributes = graph.attributes();
        for (String name : attributes) {
            int relation = graph.edgesWith(name).get(0);
            if (graph.edgesWith(name).size() == 1 && random.nextBoolean()) {
                query.tuples().get(relation).get(0)[graph.edge(relation).indexOf(name)] = null;
            }
        }
        List<NumberComparison> comparisons = new ArrayList<>();
        for (int left = random.nextInt(3); left > 0; left--) {
            List<String> names = new ArrayList<>(attributes);
            Collections.shuffle(names, random);
            Operator operator = Operator.values()[random.nextInt(Operator.values().length)];
            comparisons.add(new NumberComparison(names.get(0), operator, names.get(1)));
        }
        JoinProblem problem =
                NumberComparison.restrict(
                        query.problem(WORKERS[random.nextInt(WORKERS.length)], "auto"),
                        comparisons);
        if (random.nextBoolean()) {
            problem =
                    problem.expecting(
                            graph.edges().stream().map(own -> guess(own, random)).toList());
        }
        Map<List<Object>, Long> rows = new HashMap<>();
        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(problem))
                        .budget(random.nextInt(3) == 0 ? 600 : 1 << 20)
                        .shuffled(random.nextLong())
                        .run(query.pages(), TestQuery.countingInto(rows));
        assertThat(rows)
                .as(
                        "%s to %s with %s, p = %d",
                        query.relations(), query.output(), comparisons, problem.workers())
                .isEqualTo(expected(query, comparisons));
        return outcome.operators() + " " + outcome.reason();
    }

    private static Estimate guess(List<String> attributes, Random random) {
        Estimate estimate = Estimate.unknown("R", attributes).withRows(1e6, 1);
        for (String attribute : attributes) {
            estimate =
                    estimate.with(
                            attribute, new Estimate.Values(random.nextBoolean() ? 2e3 : 1e5, 3));
        }
        return estimate;
    }

    private static Map<List<Object>, Long> expected(
            TestQuery query, List<NumberComparison> comparisons) {
        TestQuery full = TestQuery.listing(query.relations(), query.tuples());
        Map<List<Object>, Long> rows = new HashMap<>();
        NestedLoops.rows(full, Long.MAX_VALUE)
                .orElseThrow()
                .forEach(
                        (row, count) -> {
                            Function<String, Object> values =
                                    name -> row.get(full.output().indexOf(name));
                            if (comparisons.stream().allMatch(one -> one.holds(values))) {
                                rows.merge(
                                        query.output().stream().map(values).toList(),
                                        count,
                                        Long::sum);
                            }
                        });
        return query.grouped() ? NestedLoops.asGroups(rows, query) : rows;
    }
}
