package io.flinkmpc.planner;

import static io.flinkmpc.planner.Plans.LINE3;
import static io.flinkmpc.planner.Plans.PAIR;
import static io.flinkmpc.planner.Plans.assertPlan;
import static io.flinkmpc.planner.Plans.degrees;
import static io.flinkmpc.planner.Plans.inAJob;
import static io.flinkmpc.planner.Plans.plan;
import static io.flinkmpc.planner.Plans.rows;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.Algorithm;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.spi.TableStatistics;
import java.util.Set;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is done in the scans, and which stages are spared, beside the cases in which it is not. */
class StarChoicesTest {
    private static final String STAR = "Q(x, y, count(*)) :- F(a, b), A(a, x), B(b, y)";
    private static final TableStatistics FACTS = rows(3e6);

    @Test
    void aGroupedStarIsJoinedInItsScan() {
        assertPlan(
                inAJob(STAR, 16, FACTS, rows(100), rows(50_000)),
                """
                aggregate by [x, y]
                  broadcast join in the scan, unless it is many-to-many
                    runtime filter on [a], [b]
                      scan F
                      scan A
                      scan B
                    scan A
                    scan B
                """);
    }

    @Test
    void noRoundStandsByWhereTheJoinCannotGrow() {
        TableStatistics unique = degrees(100, 1, 1);
        assertThat(inAJob(STAR, 16, FACTS, unique, unique).explain().rounds()).hasSize(2);
        assertThat(
                        inAJob(
                                        "Q(a, count(*)) :- F(a, b), A(a, _), B(b, _)",
                                        16,
                                        FACTS,
                                        rows(100),
                                        rows(100))
                                .explain()
                                .rounds())
                .hasSize(2);
        assertThat(inAJob(STAR, 16, FACTS, rows(100), unique).explain().rounds()).hasSize(3);
    }

    @Test
    void aScanThatCannotWaitSendsItsTuplesToTheWorkers() {
        MpcJoin join =
                inAJob(STAR, 16, FACTS, rows(100), rows(100))
                        .expectJob(new Configuration(), Set.of("A", "B"));
        assertThat(plan(join))
                .contains("broadcast join")
                .doesNotContain("in the scan", "runtime filter");
    }

    @Test
    void aDimensionThatIsKnownToRepeatItsKeysIsNone() {
        assertThat(plan(inAJob(STAR, 16, FACTS, degrees(5e4, 500, 5000), rows(100))))
                .doesNotContain("in the scan");
    }

    @Test
    void filtersPassThroughASnowflakeAndOnToTheNextLargeRelation() {
        assertThat(plan(inAJob(LINE3, 16, rows(100).filtered(0.01), rows(2e6), rows(3e6))))
                .contains("runtime filter on [b]", "runtime filter on [c]");
        assertThat(plan(inAJob(LINE3, 16, rows(100), rows(2e6), rows(3e6))))
                .contains("runtime filter on [b]")
                .doesNotContain("runtime filter on [c]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    true  | F(a, b), EXISTS A(a, _)
                    false | F(a, b), NOT A(a, _)
                    false | F(a, b), OPTIONAL A(a, _)
                    false | F(a, b), FULL A(a, _)
                    true  | A(a, b), EXISTS F(a, _)
                    true  | A(a, b), NOT F(a, _)
                    true  | A(a, b), OPTIONAL F(a, _)
                    false | A(a, b), FULL F(a, _)
                    """)
    void onlyASideWhoseUnmatchedTuplesDoNotMatterIsFiltered(boolean filtered, String body) {
        MpcJoin join = inAJob("Q(a, b) :- " + body, 16).expect("F", FACTS).expect("A", rows(100));
        assertThat(plan(join).contains("runtime filter")).isEqualTo(filtered);
    }

    @Test
    void aForcedAlgorithmGetsAllTuples() {
        assertThat(
                        plan(
                                inAJob(STAR, 16, FACTS, rows(100), rows(100))
                                        .algorithm(Algorithm.HYPERCUBE)))
                .doesNotContain("in the scan", "runtime filter");
    }

    @Test
    void aHintIsFollowedUnlessTheRelationIsKnownToBeTooLarge() {
        assertThat(plan(inAJob(PAIR, 16))).contains("skew join");
        assertThat(plan(inAJob(PAIR, 16).broadcast("S"))).containsPattern("broadcast\\s+scan S");
        assertThat(plan(inAJob(PAIR, 16, rows(1e6), rows(2e6)).broadcast("S")))
                .containsPattern("broadcast\\s+scan S");
        assertThat(plan(inAJob(PAIR, 16, rows(1e7), rows(1e7)).broadcast("S")))
                .contains("skew join");
    }

    @Test
    void stagesThatBoundTheLoadArePlannedOnlyWhereThatMatters() {
        assertPlan(
                inAJob(LINE3, 16, rows(1e6), rows(1e6), rows(1e6)),
                """
                adaptive by samples
                  1. hypercube (R, S, T)
                  2. hypercube with rebalanced output (R, S, T)
                  3. hash join on [c]
                       scan T
                       hash join on [b]
                         scan R
                         scan S
                """);
        assertThat(plan(inAJob(LINE3, 16, rows(6e6), rows(6e6), rows(6e6))))
                .contains("output-optimal");
        TableStatistics growing = degrees(1e6, 100, 1e4);
        assertThat(plan(inAJob(LINE3, 16, growing, growing, growing))).contains("output-optimal");
        assertThat(plan(inAJob(LINE3, 16))).contains("output-optimal");
    }
}
