package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.semiring.Semirings;
import org.apache.flink.api.common.typeinfo.Types;
import org.junit.jupiter.api.Test;

class ExplanationTest {
    @Test
    void anAcyclicJoinHasAWitnessAJoinTreeAndRounds() {
        Explanation line =
                MpcJoin.of("Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)").parallelism(8).explain();

        assertThat(line.toString())
                .startsWith(
                        """
                        Query: Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)
                        Class: acyclic
                        Witness: not r-hierarchical, because of the minimal path a - b - c - d \
                        through R(a, b), S(b, c), T(c, d)
                        Join tree:
                          S(b, c)
                            R(a, b)  on b
                            T(c, d)  on c
                        Algorithm: auto
                        """)
                .contains("Workers: 8", "1. " + line.rounds().get(0));
        assertThat(line.applicable())
                .contains(Algorithm.OUTPUT_OPTIMAL, Algorithm.WORST_CASE_OPTIMAL)
                .doesNotContain(Algorithm.INSTANCE_OPTIMAL, Algorithm.AUTO);
    }

    @Test
    void aHierarchicalJoinHasAnAttributeForest() {
        assertThat(explain("Q(k, a, b, c) :- R(k, a), S(k, b), T(c)"))
                .contains("Class: hierarchical", "(product)")
                .contains(
                        """
                        Attribute forest:
                          k
                            a  R(k, a)
                            b  S(k, b)
                          c  T(c)
                        """)
                .doesNotContain("Witness");
    }

    @Test
    void aCyclicJoinShowsWhatRemains() {
        assertThat(explain("Q(a) :- R(a, b, x), S(b, c), T(c, a), U(c, d)"))
                .contains(
                        """
                        Class: cyclic
                        Left by the GYO reduction:
                          {a, b} of R(a, b, x)
                          {b, c} of S(b, c)
                          {c, a} of T(c, a)
                        """);
    }

    @Test
    void aCyclicJoinShowsItsTreeOfParts() {
        assertThat(
                        explain(
                                "Q(count(*)) :- G(a, b), G(b, c), G(c, a), G(a, d), G(d, e), G(e, f), G(f, d)"))
                .contains(
                        """
                        Tree of parts:
                          G(a, d)
                            cyclic [G(a, b), G(b, c), G(c, a)]  on a
                            cyclic [G(d, e), G(e, f), G(f, d)]  on d
                        """,
                        "remove dangling",
                        "materialize");
        assertThat(explain("Q(a) :- G(a, b), G(b, c), G(c, a)")).doesNotContain("Tree of parts");
    }

    @Test
    void conditionsAreShownAndVoidTheBounds() {
        assertThat(explain("Q(a, count(*)) :- R(a, b), S(b, c), a < c, c <> 3"))
                .contains(
                        "without its conditions; with them, the paper's bounds do not apply",
                        """
                        Conditions:
                          a < c
                          c <> 3
                        Grouped by: {a}
                        """)
                .doesNotContain("Free-connex", "Load bound", "Attribute forest");
    }

    @Test
    void groupsAreShownAndHaveNoClass() {
        assertThat(explain("Q(a, c) :- R(a, b), OPTIONAL { S(b, c), a < c, NOT T(c) }"))
                .contains(
                        "Class: none of the paper's",
                        """
                        Groups:
                          optional join on b
                            S(b, c)
                            a < c
                            anti join on c
                              T(c)
                        """)
                .doesNotContain("hierarchical", "Join tree");
    }

    @Test
    void aFreeConnexQueryShowsItsDecomposition() {
        assertThat(explain("Q(a, count(*)) :- R(a, b), S(b, c)"))
                .contains(
                        """
                        Grouped by: {a}
                        Free-connex: yes
                        Width-1 decomposition:
                          {a} of R(a, b)  [connex]
                            R(a, b)
                              S(b, c)
                        Out-hierarchical: yes
                        Load bound: IN/p + L_instance\
                        """);
    }

    @Test
    void otherAggregatesAreNotCoveredByTheBound() {
        MpcJoin cheapest =
                MpcJoin.of("Q(a, c) :- R(a, b), S(b, c)")
                        .aggregate("cost", Semirings.minPlus(), Types.DOUBLE);

        assertThat(cheapest.explain().toString())
                .contains("Free-connex: no", "the paper's bound does not cover");
    }

    private static String explain(String rule) {
        return MpcJoin.of(rule).explain().toString();
    }
}
