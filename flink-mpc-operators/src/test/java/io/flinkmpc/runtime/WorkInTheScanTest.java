package io.flinkmpc.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import io.flinkmpc.MpcResult;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.TestCluster;
import io.flinkmpc.testing.TestCluster.Generator;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** Filters and joins in the tasks that read a star's facts, in real jobs at p = 16. */
class WorkInTheScanTest {
    private static final int WORKERS = 16;
    private static final int FACTS = 200_000;
    private static final String GROUPS = "Q(x, y, count(*)) :- F(a, b), A(a, x), B(b, y)";
    private static final AtomicBoolean FAILS = new AtomicBoolean();

    /** Every pair of a below 1,000 and b below 100 twice, but a is NULL in place of 7. */
    private static final Generator FACT =
            i -> Row.of(i % 1000 == 7 ? null : i % 1000, i / 1000 % 100);

    private final Configuration options = new Configuration();

    private record Run(List<Row> rows, LoadReport report) {
        /** All but the keys and build sides that the scans got. */
        long moved() {
            return report.rounds().stream()
                    .filter(round -> !round.name().equals(Plan.TO_SCANS))
                    .flatMap(round -> round.received().stream())
                    .mapToLong(Long::longValue)
                    .sum();
        }
    }

    @Test
    void withNothingKnownFewFactsCrossAnExchange() throws Exception {
        String rule = "Q(a, b) :- F(a, b), A(a, x), B(b, y)";
        Run filtered = run(MpcJoin.of(rule), 50, 1, 20);
        options.set(MpcOptions.RUNTIME_FILTERS, false);
        Run plain = run(MpcJoin.of(rule), 50, 1, 20);

        assertThat(filtered.rows)
                .hasSize(2 * 49 * 20)
                .containsExactlyInAnyOrderElementsOf(plain.rows);
        assertThat(filtered.report.rounds().get(0).load()).isEqualTo(50 + 20);
        assertThat(filtered.moved()).isLessThan(FACTS / 10);
        assertThat(plain.moved()).isGreaterThan(FACTS);
    }

    @Test
    void aGroupedStarMovesOnlyItsSums() throws Exception {
        Run run = run(sized(), 1000, 1, 100);

        assertThat(counts(run)).isEqualTo(expected(1000, 1, 100));
        // Each of the two tasks that read the facts may have all 15 groups.
        assertThat(run.moved()).isLessThanOrEqualTo(2 * 15);
    }

    @Test
    void aJoinThatProvesManyToManyIsSpreadOverTheWorkers() throws Exception {
        Run run = run(sized(), 1000, 40, 100);

        assertThat(counts(run)).isEqualTo(expected(1000, 40, 100));
        List<Long> joined = run.report.rounds().get(1).received();
        assertThat(Collections.min(joined)).isGreaterThan(FACTS / WORKERS);
        assertThat(Collections.max(joined) - Collections.min(joined)).isLessThan(10);
    }

    @Test
    void aSideWithMoreKeysThanBelievedSendsNoneAndLosesNoRow() throws Exception {
        MpcJoin join =
                MpcJoin.of("Q(a, b) :- F(a, b), A(a, _), B(b, _)")
                        .expectRows("F", 10_000)
                        .expectRows("A", 10)
                        .expectRows("B", 10);
        Run run = run(join, 5000, 1, 3);

        assertThat(run.rows).hasSize(2 * 999 * 3);
        assertThat(run.report.rounds().get(0).load()).isEqualTo(1 + 3);
    }

    @Test
    void aRestartedScanGivesTheSameRows() throws Exception {
        options.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay");
        options.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ZERO);
        for (int copies : List.of(1, 40)) {
            FAILS.set(true);
            Run run = run(sized(), 1000, copies, 100);

            assertThat(FAILS).isFalse();
            assertThat(counts(run)).isEqualTo(expected(1000, copies, 100));
            assertThat(run.report.in()).isEqualTo(FACTS + 1000L * copies + 100);
        }
    }

    private static MpcJoin sized() {
        return MpcJoin.of(GROUPS).expectRows("F", FACTS).expectRows("A", 1000).expectRows("B", 100);
    }

    /** A has some keys, each so many times, and B its keys once. */
    private Run run(MpcJoin join, int keysOfA, int copies, int keysOfB) throws Exception {
        StreamExecutionEnvironment environment = TestCluster.environment(WORKERS, options);
        Generator failingOnce =
                i -> {
                    if (i == FACTS / 3 && FAILS.getAndSet(false)) {
                        throw new IllegalStateException("Injected failure");
                    }
                    return FACT.apply(i);
                };
        MpcResult<Row> result =
                join.input("F", source(environment, FACTS, failingOnce))
                        .input(
                                "A",
                                source(
                                        environment,
                                        keysOfA * copies,
                                        i -> Row.of(i % keysOfA, i % 3)))
                        .input("B", source(environment, keysOfB, i -> Row.of(i, i % 5)))
                        .build();
        Collected collected = Collected.from(result.rows());
        JobExecutionResult job = environment.execute();
        return new Run(collected.rows(), result.report(job));
    }

    private static DataStream<Row> source(
            StreamExecutionEnvironment environment, long rows, Generator row) {
        return environment
                .fromSource(
                        new DataGeneratorSource<>(
                                row::apply, rows, TestCluster.longs("key", "value")),
                        WatermarkStrategy.noWatermarks(),
                        "rows")
                .setParallelism(rows == FACTS ? 2 : 1);
    }

    private static Map<List<Object>, Long> counts(Run run) {
        return run.rows.stream()
                .collect(
                        Collectors.toMap(
                                row -> List.of(row.getField(0), row.getField(1)),
                                row -> row.getFieldAs(2)));
    }

    private static Map<List<Object>, Long> expected(int keysOfA, int copies, int keysOfB) {
        Map<List<Object>, Long> groups = new HashMap<>();
        for (long a = 0; a < (long) keysOfA * copies; a++) {
            for (long b = 0; b < keysOfB && a % keysOfA != 7; b++) {
                groups.merge(List.of(a % 3, b % 5), 2L, Long::sum);
            }
        }
        return groups;
    }
}
