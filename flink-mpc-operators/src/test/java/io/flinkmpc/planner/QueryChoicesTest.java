package io.flinkmpc.planner;

import static io.flinkmpc.planner.Plans.LARGE;
import static io.flinkmpc.planner.Plans.LINE3;
import static io.flinkmpc.planner.Plans.PAIR;
import static io.flinkmpc.planner.Plans.SMALL;
import static io.flinkmpc.planner.Plans.assertPlan;
import static io.flinkmpc.planner.Plans.degrees;
import static io.flinkmpc.planner.Plans.distinct;
import static io.flinkmpc.planner.Plans.join;
import static io.flinkmpc.planner.Plans.plan;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.Algorithm;
import io.flinkmpc.algorithms.ranked.Ranking;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Both sides of each choice for aggregates, cyclic parts, conditions, outer joins and limits. */
class QueryChoicesTest {
    @Test
    void aJoinThatCannotGrowIsSummedAfterwardsAndAnyOtherBefore() {
        String rule = "Q(a, count(*)) :- R(a, b), S(b, c)";
        assertPlan(
                join(rule, 16, degrees(1e7, 1, 1), degrees(100, 1, 1)),
                """
                aggregate by [a]
                  broadcast join
                    scan R
                    broadcast
                      scan S
                """);
        assertPlan(
                join(rule, 16, degrees(1e7, 100, 200), degrees(1e7, 100, 200)),
                """
                aggregate by [a]
                  project [a]
                    group join on [b]
                      scan R
                      scan S
                """);
        assertPlan(
                join(rule, 16, degrees(1e7, 100, 1e6), degrees(1e7, 100, 200)),
                """
                aggregate by [a]
                  project [a]
                    skew group join on [b]
                      scan R
                      scan S
                """);
        assertPlan(
                join("Q(a, count(*)) :- R(a, b), S(b, c), T(c, d)", 16),
                """
                adaptive by samples
                  1. aggregate by [a]
                       hypercube
                         partial aggregate as #1
                           scan R
                         partial aggregate as #2
                           scan S
                         partial aggregate as #3
                           scan T
                  2. aggregate by [a]
                       project [a]
                         skew group join on [b]
                           reuse #1
                           skew group join on [c]
                             reuse #2
                             reuse #3
                """);
    }

    @Test
    void aComparedPairHandlesSkewOnlyIfItIsLarge() {
        String rule = "Q(a, b, count(*)) :- R(a, b), S(b, c), a < c";
        assertThat(plan(join(rule, 16, distinct(1e5, 1e3, 10), distinct(1e5, 10, 1e3))))
                .contains("hash join on [b] where a < c");
        assertThat(plan(join(rule, 16, distinct(1e7, 1e6, 10), distinct(1e7, 10, 1e6))))
                .contains("skew join on [b] where a < c");
    }

    @Test
    void denseGroupsTakeAGridOverTheOutput() {
        String rule = "Q(a, c, count(*)) :- R(a, b), S(b, c)";
        assertPlan(
                join(rule, 16, distinct(1e6, 1e4, 1e3), distinct(1e6, 1e3, 1e4)),
                """
                group grid on a 4 × 4 grid over [a], [c]
                  partial aggregate
                    scan R
                  partial aggregate
                    scan S
                """);
        assertPlan(
                join(rule, 16, distinct(1e6, 1e4, 8e5), distinct(1e6, 8e5, 1e4)),
                """
                aggregate by [a, c]
                  skew join on [b]
                    scan R
                    scan S
                """);
        assertPlan(
                join(rule, 16),
                """
                adaptive by sketches
                  1. aggregate by [a, c]
                       skew join on [b]
                         aggregate by [a, b] as #1
                           scan R
                         aggregate by [b, c] as #2
                           scan S
                  2. group grid (#1, #2)
                """);
    }

    @Test
    void cyclicPartsAreJoinedFirstIfTheyAreSmall() {
        String rule = "Q(a, d) :- R(a, b), R(b, c), R(c, a), R(a, d), R(d, e), R(e, f), R(f, d)";
        assertThat(plan(join(rule, 16, degrees(1e6, 30, 1e4))))
                .contains("materialize", "remove dangling");
        assertThat(plan(join(rule, 16, degrees(1e6, 900, 1e4)))).doesNotContain("materialize");
    }

    @Test
    void aRangeJoinSortsUnlessASideIsSmall() {
        String rule = "Q(a, c) :- R(a), S(c), a < c";
        assertPlan(
                join(rule, 16, LARGE, LARGE),
                """
                range join where a < c
                  scan R
                  scan S
                """);
        assertPlan(
                join(rule, 16, LARGE, SMALL),
                """
                broadcast join where a < c
                  scan R
                  broadcast
                    scan S
                """);
    }

    @Test
    void aLeftJoinBecomesAnInnerOneUnlessAConditionReadsBothSides() {
        String rule = "Q(a, b, c) :- R(a, b), OPTIONAL { S(b, c)%s }";
        assertPlan(
                join(rule.formatted(""), 16, LARGE, SMALL),
                """
                broadcast join
                  scan R
                  broadcast and add missing keys on [b]
                    filter where [b] is not null
                      scan S
                    scan R
                """);
        assertPlan(
                join(rule.formatted(""), 16, LARGE, LARGE),
                """
                skew join on [b]
                  scan R
                  add missing keys on [b]
                    filter where [b] is not null
                      scan S
                    scan R
                """);
        assertPlan(
                join(rule.formatted(", a < c"), 16, LARGE, LARGE),
                """
                union
                  skew join on [b] where a < c
                    scan R
                    filter where [b] is not null as #1
                      scan S
                  null-extend
                    anti join on [b] where c > a
                      scan R
                      project [b, c] as a set
                        reuse #1
                """);
    }

    @Test
    void anAntiJoinBroadcastsOnlyASmallSide() {
        String rule = "Q(a, b) :- R(a, b), NOT S(b)";
        assertPlan(
                join(rule, 16, LARGE, SMALL),
                """
                broadcast anti join on [b]
                  scan R
                  filter where [b] is not null
                    partial aggregate
                      project [b] as a set
                        scan S
                """);
        assertPlan(
                join(rule, 16, LARGE, LARGE),
                """
                anti join on [b]
                  scan R
                  filter where [b] is not null
                    partial aggregate
                      project [b] as a set
                        scan S
                """);
    }

    @Test
    void aLimitIsRankedUnlessTheResultsAreFew() {
        Ranking first = new Ranking(List.of(), 10);
        assertPlan(
                join(PAIR, 16, LARGE, LARGE).first(first),
                """
                limit where each worker stops after 10 rows
                  ranked join
                    scan R
                    scan S
                """);
        assertPlan(
                join(PAIR, 16, degrees(1e7, 1, 1), degrees(1e7, 1, 1)).first(first),
                """
                limit where each worker stops after 10 rows
                  hash join on [b]
                    scan R
                    scan S
                """);
    }

    @Test
    void aForcedAlgorithmIgnoresTheStatistics() {
        assertPlan(
                join(LINE3, 16, LARGE, SMALL, SMALL).algorithm(Algorithm.YANNAKAKIS),
                """
                yannakakis
                  scan R
                  scan S
                  scan T
                """);
        assertPlan(
                join(LINE3, 16, LARGE, SMALL, SMALL),
                """
                broadcast join
                  scan R
                  broadcast
                    scan S
                  broadcast
                    scan T
                """);
    }
}
