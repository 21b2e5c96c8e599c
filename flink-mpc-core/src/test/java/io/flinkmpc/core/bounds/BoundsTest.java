package io.flinkmpc.core.bounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.Hypergraphs;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoundsTest {

    @Test
    void closedFormsMatchWorkedExamples() {
        assertThat(Bounds.outputOptimal(1e6, 1e8, 100)).isCloseTo(110_000, within(1e-6));
        assertThat(Bounds.binary(1e6, 1e10, 100)).isCloseTo(20_000, within(1e-6));
        assertThat(Bounds.rHierarchical(1e3, 1e6, 100)).isCloseTo(10 + 100, within(1e-6));
        assertThat(Bounds.rHierarchical(1e3, 1e8, 100)).isCloseTo(100 + 100, within(1e-6));
        assertThat(Bounds.line3Lower(1024, 4096, 4)).isCloseTo(2048 / 40.0, within(1e-6));
        assertThat(Bounds.line3Lower(1024, 1 << 20, 4)).isCloseTo(512, within(1e-6));
        assertThat(Bounds.triangleLower(3072, 8000, 8)).isCloseTo(384 + 100, within(1e-6));
        assertThat(Bounds.triangleLower(3072, 32_000, 8)).isCloseTo(768, within(1e-6));
    }

    @Test
    void threeWaysToBoundAProductAgree() {
        Random random = new Random(5);
        Hypergraph product = Hypergraphs.parse("a b c d");
        for (int trial = 0; trial < 100; trial++) {
            double[] sizes = random.doubles(4).map(x -> Math.ceil(Math.pow(1e4, x))).toArray();
            int p = 1 + random.nextInt(1000);
            Map<List<Integer>, Double> subsets = new HashMap<>();
            for (List<Integer> subset : Hypergraphs.subsets(List.of(0, 1, 2, 3))) {
                subsets.put(
                        subset,
                        subset.stream().mapToDouble(at -> sizes[at]).reduce(1, (a, b) -> a * b));
            }
            double expected = Bounds.instance(subsets, p);

            assertThat(Bounds.cartesian(sizes, p)).isCloseTo(expected, withinPercentage(1e-6));
            assertThat(Bounds.binHc(product, List.of(DegreeTable.ofSizes(sizes)), p))
                    .isCloseTo(expected, withinPercentage(1e-3));
        }
    }

    @Test
    void theInstanceBoundOfAnAggregateSeesOnlyTheOutput() {
        Hypergraph star = Hypergraphs.parse("xa xb xc");
        // One value of x, and 100 of each other attribute.
        ToDoubleFunction<Set<String>> rows =
                names -> Math.pow(100, names.size() - (names.contains("x") ? 1 : 0));

        assertThat(Bounds.instance(star, star.attributes(), rows, 64)).isCloseTo(25, within(1e-9));
        assertThat(Bounds.instance(star, List.of("x", "a", "b"), rows, 64))
                .isCloseTo(12.5, within(1e-9));
    }

    @Test
    void binHcSeesHeavyKeysAndFractionalPackings() {
        DegreeTable keys =
                new DegreeTable(
                        Set.of("b"),
                        List.of(
                                DegreeTable.Bin.of(2, 4000, 3000),
                                DegreeTable.Bin.of(1000, 1, 1),
                                DegreeTable.Bin.of(1, 500, 0)));

        assertThat(Bounds.binHc(Hypergraphs.parse("ab bc"), List.of(keys), 100))
                .isCloseTo(Math.sqrt(24_001_000 / 100.0), within(1e-3));
        assertThat(
                        Bounds.binHc(
                                Hypergraphs.parse("ab bc ca"),
                                List.of(DegreeTable.ofSizes(1e6, 1e6, 1e6)),
                                64))
                .isCloseTo(1e6 / 16, within(1e-2));
    }

    /** With b fixed, the packings of this star are the non-empty sets of its edges. */
    @Test
    void binHcOfAStarIsNeverAboveAndCloseToItsBestSubset() {
        Random random = new Random(9);
        for (int trial = 0; trial < 100; trial++) {
            List<DegreeTable.Bin> bins = new ArrayList<>();
            for (int bin = 0; bin < 5; bin++) {
                double[] degrees = random.ints(3, 0, 12).mapToDouble(bits -> 1 << bits).toArray();
                bins.add(DegreeTable.Bin.of(1 << random.nextInt(8), degrees));
            }
            Map<List<Integer>, Double> subsets = new HashMap<>();
            for (List<Integer> subset : Hypergraphs.subsets(List.of(0, 1, 2))) {
                for (DegreeTable.Bin bin : bins) {
                    double size =
                            subset.stream()
                                    .map(bin.degrees()::get)
                                    .reduce(bin.values(), (a, b) -> a * b);
                    subsets.merge(subset, size, Double::sum);
                }
            }
            double exact = Bounds.instance(subsets, 256);

            assertThat(
                            Bounds.binHc(
                                    Hypergraphs.parse("ba bc bd"),
                                    List.of(new DegreeTable(Set.of("b"), bins)),
                                    256))
                    .isBetween(exact * 0.8, exact * (1 + 1e-6));
        }
    }

    @Test
    void agmWeighsTheRelations() {
        Hypergraph triangle = Hypergraphs.parse("ab bc ca");

        assertThat(Bounds.agm(triangle, new double[] {100, 100, 100}))
                .isCloseTo(1000, within(1e-6));
        assertThat(Bounds.agm(triangle, new double[] {2, 3, 100})).isCloseTo(6, within(1e-6));
        assertThat(Bounds.agm(triangle, new double[] {0, 3, 100})).isZero();
        assertThat(Bounds.fractionalEdgeCover(triangle)).isCloseTo(1.5, within(1e-9));
        assertThat(Bounds.integralEdgeCover(triangle)).isEqualTo(2);
    }

    @Test
    void acyclicJoinsHaveAnIntegralEdgeCover() {
        assertThat(Hypergraphs.random(500))
                .filteredOn(Hypergraph::isAcyclic)
                .allSatisfy(
                        graph ->
                                assertThat(Bounds.fractionalEdgeCover(graph))
                                        .isCloseTo(Bounds.integralEdgeCover(graph), within(1e-6)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Q(a) :- R(a), S(b) | cartesian instance binary rHierarchical outputOptimal agm",
                "Q(a) :- R(a, _), S(a, _) | binary rHierarchical outputOptimal agm",
                "Q(a) :- R(a), S(a) | binary rHierarchical outputOptimal",
                "Q(a) :- G(a,b), G(b,c), G(c,d) | outputOptimal yannakakis worstCase line3Lower agm",
                "Q(a) :- G(a,b), G(b,c), G(c,a) | worstCase triangleLower agm",
                "Q(a) :- G(a,b), G(b,c), G(c,d), G(d,a) | agm",
                "Q(a, count(*)) :- G(a,b), G(b,c), G(c,d) | rHierarchical outputOptimal",
                "Q(a, c, count(*)) :- G(a,b), G(b,c) | ''"
            })
    void givesOnlyTheBoundsThatApply(String text, String keys) {
        Rule rule = Rule.parse(text);
        long[] sizes = rule.atoms().stream().mapToLong(atom -> 1000).toArray();

        assertThat(String.join(" ", Bounds.applicable(rule, 16, sizes, 10_000).keySet()))
                .isEqualTo(("linear " + keys).strip() + " integralEdgeCover");
        assertThat(Bounds.applicable(rule, 1, new long[sizes.length], 0))
                .containsEntry("linear", 0.0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(a, c) :- R(a, b), S(b, c), a < c",
                "Q(a, c) :- R(a, b), OPTIONAL S(b, c)",
                "Q(a, count(*)) :- R(a, b), NOT S(b, _)"
            })
    void aRuleWithConditionsOrGroupsHasOnlyTheLinearBound(String text) {
        Rule rule = Rule.parse(text);

        assertThat(Bounds.applicable(rule, 16, new long[] {1000, 1000}, 10_000))
                .containsOnlyKeys("linear");
        assertThat(Bounds.holdsIfMeasured("instance", rule)).isFalse();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Q(a, c) :- R(a, b), S(b, c) | true",
                "Q(a, count(*)) :- R(a, b), S(b, c) | true",
                "Q(a, c, count(*)) :- R(a, b), S(b, c) | false",
                "Q(a, d) :- R(a, b), S(b, c), T(c, a), U(a, d) | false"
            })
    void theInstanceBoundOfAJoinHoldsOnlyWhereTheRuleNeedsThatJoin(String text, boolean holds) {
        assertThat(Bounds.holdsIfMeasured("instance", Rule.parse(text))).isEqualTo(holds);
    }

    @Test
    void leavesOutWhatADoubleCannotHold() {
        List<Atom> chain =
                IntStream.range(0, 256)
                        .mapToObj(at -> Atom.of("G", List.of("x" + at, "x" + (at + 1))))
                        .toList();
        long[] sizes = chain.stream().mapToLong(atom -> 1_000_000).toArray();

        assertThat(Bounds.applicable(Rule.fullJoin(chain), 64, sizes, 1e9))
                .containsKey("outputOptimal")
                .doesNotContainKey("agm");
    }
}
