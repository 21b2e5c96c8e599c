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
import static io.flinkmpc.planner.Plans.rows;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.spi.TableStatistics;
import org.junit.jupiter.api.Test;

/** Each choice of an inner join before the job, beside the one that other statistics lead to. */
class JoinChoicesTest {
    private static final String TRIANGLE = "Q(a, b, c) :- R(a, b), S(b, c), T(c, a)";
    private static final TableStatistics UNKNOWN = TableStatistics.NONE;

    @Test
    void aSmallSideIsBroadcastAndALargeOneShuffled() {
        assertPlan(
                join(PAIR, 16, LARGE, SMALL),
                """
                broadcast join
                  scan R
                  broadcast
                    scan S
                """);
        assertPlan(
                join(PAIR, 16, SMALL, LARGE),
                """
                broadcast join
                  broadcast
                    scan R
                  scan S
                """);
        assertPlan(
                join(PAIR, 16, LARGE, LARGE),
                """
                skew join on [b]
                  scan R
                  scan S
                """);
        assertPlan(
                join(PAIR, 16, LARGE, UNKNOWN),
                """
                skew join on [b]
                  scan R
                  scan S
                """);
    }

    @Test
    void skewIsHandledUnlessTheDegreesRuleItOut() {
        assertPlan(
                join(PAIR, 16, degrees(1e7, 3, 5), degrees(1e7, 3, 5)),
                """
                hash join on [b]
                  scan R
                  scan S
                """);
        assertPlan(
                join(PAIR, 16, degrees(1e7, 3, 1e5), degrees(1e7, 3, 5)),
                """
                skew join on [b]
                  scan R
                  scan S
                """);
    }

    @Test
    void broadcastJoinsFollowTheShuffleOfTheirProbeSide() {
        assertPlan(
                join(LINE3, 16, degrees(1e7, 1, 1), degrees(1e7, 1, 1), degrees(100, 1, 1)),
                """
                hash join on [b]
                  scan R
                  broadcast join
                    scan S
                    broadcast
                      scan T
                """);
        assertPlan(
                join(LINE3, 16, degrees(1e7, 1, 1), degrees(1e7, 1, 1), degrees(1e7, 1, 1)),
                """
                hash join on [c]
                  scan T
                  hash join on [b]
                    scan R
                    scan S
                """);
    }

    @Test
    void everythingIsReplicatedOnlyOnFewWorkers() {
        assertPlan(
                join(LINE3, 4, rows(1e5), rows(1e5), rows(1e5)),
                """
                replicated join
                  scan R
                  scan S
                  scan T
                """);
        assertPlan(
                join(LINE3, 8, rows(1e5), rows(1e5), rows(1e5)),
                """
                adaptive by samples
                  1. hypercube (R, S, T)
                  2. hypercube with rebalanced output (R, S, T)
                  3. skew join on [c]
                       scan T
                       skew join on [b]
                         scan R
                         scan S
                """);
    }

    @Test
    void thePapersAlgorithmsAreAlternativesOnlyWhereTheyCanPay() {
        assertPlan(
                join(LINE3, 13),
                """
                adaptive by samples
                  1. hypercube (R, S, T)
                  2. hypercube with rebalanced output (R, S, T)
                  3. skew join on [c]
                       scan T
                       skew join on [b]
                         scan R
                         scan S
                  4. adaptive by counts
                       1. hypercube with rebalanced output (R, S, T)
                       2. output-optimal (R, S, T)
                """);
        assertPlan(
                join(LINE3, 12),
                """
                adaptive by samples
                  1. hypercube (R, S, T)
                  2. hypercube with rebalanced output (R, S, T)
                  3. skew join on [c]
                       scan T
                       skew join on [b]
                         scan R
                         scan S
                """);
        assertThat(plan(join("Q(a, e) :- R(a, b), S(b, c), T(c, d), U(d, e)", 16)))
                .contains("yannakakis", "output-optimal");
        assertThat(plan(join("Q(a, b, c, d, e) :- R(a, b), S(a, c, d), T(a, c, e)", 16)))
                .contains("instance-optimal")
                .doesNotContain("by counts");
        assertThat(plan(join(TRIANGLE, 21))).contains("worst-case-optimal");
        assertThat(plan(join(TRIANGLE, 20))).doesNotContain("worst-case-optimal");
    }

    @Test
    void aDenseSmallJoinHasOnlyGrids() {
        TableStatistics dense = distinct(1e4, 100, 100);
        assertPlan(
                join(LINE3, 16, dense, dense, dense),
                """
                adaptive by samples
                  1. hypercube (R, S, T)
                  2. hypercube with rebalanced output (R, S, T)
                """);
        TableStatistics larger = distinct(1e7, 1e4, 1e4);
        assertThat(plan(join(LINE3, 16, larger, larger, larger)))
                .contains("by counts")
                .doesNotContain("skew join");
    }
}
