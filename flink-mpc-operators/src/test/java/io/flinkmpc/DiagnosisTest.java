package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport.Actual;
import io.flinkmpc.LoadReport.Operator;
import io.flinkmpc.LoadReport.Round;
import io.flinkmpc.core.query.Rule;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each test changes one figure of a job that went well. */
class DiagnosisTest {
    private static final long IN = 2_000_000;

    private List<Long> received = List.of(IN / 2, IN / 2);
    private List<Long> statistics = List.of(0L, 0L);
    private List<Long> cpuMillis = List.of(4_000L, 4_000L);
    private Actual join = new Actual(IN, 0, 8_000, 0, IN);
    private Double estimate = (double) IN;
    private String reason = "Known: all.";
    private long jobMillis = 6_000;

    @Test
    void aJobThatWentWellGetsNoAdvice() {
        assertThat(summary())
                .containsExactly(
                        "The job took 6.0 s, and flink-mpc used 10.0 s of processor time, 80% of it for the hash join on [k].",
                        "No worker was overloaded, and no key was hot.");
    }

    @Test
    void timeOutsideTheJoinIsNotBlamedOnIt() {
        jobMillis = 3_600_000;
        assertThat(summary().get(0)).startsWith("The job took 60 min, mostly in starting tasks");
    }

    @Test
    void skewUnderAForcedAlgorithm() {
        received = List.of(IN * 9 / 10, IN / 10);
        reason = "";
        assertThat(summary())
                .endsWith(
                        "There was skew: in the round \"join\", one worker received 1.8 times the mean.",
                        "The algorithm was forced, so try auto.");
    }

    @Test
    void statisticsThatOneWorkerGathersAreNoSkew() {
        received = List.of(50_000L, 0L);
        statistics = received;
        assertThat(summary().get(1)).startsWith("No worker was overloaded");
    }

    @Test
    void skewInTimeAlone() {
        cpuMillis = List.of(100L, 7_900L);
        assertThat(summary().get(1)).contains("one worker took 2.0 times the mean time");
    }

    @Test
    void aSpillAndALongListing() {
        join = new Actual(3_000_000_000L, 0, 8_000, 50_000_000, 0);
        assertThat(summary().get(2))
                .contains(
                        "50.0 MB went to disk",
                        "the hash join on [k] had to list 3.0 billion rows");
    }

    @Test
    void aCountThatTestsManyPairs() {
        join = new Actual(1, 0, 8_000, 0, 900_000_000);
        assertThat(summary().get(2)).contains("900.0 million combinations");
    }

    @Test
    void aSizeThatWasUnknownOrWrong() {
        estimate = null;
        assertThat(summary().get(2)).contains("did not know the size of R", "ANALYZE TABLE");
        estimate = 100.0;
        assertThat(summary().get(2)).contains("expected 100 rows of R and got 2.0 million");
    }

    private List<String> summary() {
        Operator scan =
                new Operator(
                        "scan", "R", estimate, null, new Actual(IN, 0, 2_000, 0, 0), List.of());
        return new LoadReport(
                        "binary",
                        "tall-flat",
                        2,
                        IN,
                        2,
                        List.of(new Round("join", received, received, statistics, cpuMillis)),
                        List.of(1L, 1L),
                        Map.of(),
                        jobMillis,
                        reason,
                        Map.of(),
                        Map.of(),
                        join.spilledBytes(),
                        new Operator("hash join", "on [k]", null, null, join, List.of(scan)),
                        List.of(),
                        Rule.parse("Q(k) :- R(k), R(k)"),
                        List.of())
                .summary();
    }
}
