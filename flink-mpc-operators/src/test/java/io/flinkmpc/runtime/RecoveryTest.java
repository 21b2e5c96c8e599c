package io.flinkmpc.runtime;

import static io.flinkmpc.testing.RandomQuery.canonical;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.functions.Partitioner;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamEdge;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.runtime.partitioner.CustomPartitionerWrapper;
import org.apache.flink.types.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The scan and then each round in turn lose a task that has begun to write its output. */
class RecoveryTest {
    private static final int WORKERS = 3;
    private static final int FAILING_VALUE = 3;
    private static final Map<String, Integer> WRITTEN = new ConcurrentHashMap<>();

    private record Run(List<String> rows, LoadReport report, long failures) {}

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "OUTPUT_OPTIMAL | " + Graphs.LINE_3,
                "AUTO           | Q(a, c, count(*), avg(b)) :- G(a, b), G(b, c)",
                "AUTO           | " + Graphs.LINE_3,
                "BINARY         | " + Graphs.LINE_3,
                "BINHC          | Q(a, b, c) :- G(a, b), G(b, c), G(c, a)",
                "AUTO           | Q(a, b, c) :- G(a, b), FULL { G(b, c), c < 9 }, NOT G(c, a)",
                "AUTO           | Q(a, b, c) :- G(a, b), OPTIONAL { G(b, c), c < a }",
                "AUTO           | Q(a, x, y) :- G(a, 1), G(x, y), a BETWEEN x AND y"
            })
    void rowsAndLoadsAreThoseOfARunWithoutFailures(Algorithm algorithm, String rule)
            throws Exception {
        assertRecovers(() -> MpcJoin.of(rule).algorithm(algorithm));
    }

    private static void assertRecovers(Supplier<MpcJoin> join) throws Exception {
        Run calm = run(join.get(), false);
        Run troubled = run(join.get(), true);

        // A round that writes nothing cannot fail: an idle one, or one that chooses a plan so.
        List<LoadReport.Round> rounds = calm.report().rounds();
        long busy = rounds.stream().filter(round -> round.load() > 0).count();
        assertThat(troubled.failures())
                .isEqualTo(WRITTEN.size())
                .isBetween(busy, 1L + rounds.size());
        assertThat(troubled.rows()).isNotEmpty().isEqualTo(calm.rows());
        assertThat(troubled.report())
                .usingRecursiveComparison()
                .ignoringFieldsMatchingRegexes("jobMillis", ".*cpuMillis")
                .isEqualTo(calm.report());
    }

    private static Run run(MpcJoin join, boolean failing) throws Exception {
        WRITTEN.clear();
        Configuration options = new Configuration();
        options.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay");
        options.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, 50);
        options.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ZERO);
        StreamExecutionEnvironment environment = TestCluster.environment(WORKERS, options);
        MpcResult<Row> result =
                join.input("G", TestCluster.stream(environment, Graphs.EDGE, Graphs.SKEWED))
                        .build();
        Collected collected =
                Collected.from(
                        result.rows()
                                .map(
                                        row -> failing ? failOnce("result", row) : row,
                                        result.rows().getType()));
        StreamGraph graph = environment.getStreamGraph();
        for (StreamNode node : graph.getStreamNodes()) {
            if (failing && node.getTypeSerializerOut() instanceof BlockSerializer) {
                Partitioner<Integer> partitioner = new FailingOnce(node.getOperatorName());
                for (StreamEdge edge : node.getOutEdges()) {
                    edge.setPartitioner(
                            new CustomPartitionerWrapper<Integer, Block>(
                                    partitioner, new Routing(WORKERS, false)));
                }
            }
        }
        JobExecutionResult job = environment.execute(graph);
        long failures = WRITTEN.values().stream().filter(count -> count >= FAILING_VALUE).count();
        return new Run(canonical(collected.rows()), result.report(job), failures);
    }

    /** Fails on the third value that all the tasks of one place write. */
    private static <T> T failOnce(String place, T value) {
        if (WRITTEN.merge(place, 1, Integer::sum) == FAILING_VALUE) {
            throw new IllegalStateException("Injected failure in " + place);
        }
        return value;
    }

    private record FailingOnce(String place) implements Partitioner<Integer> {
        @Override
        public int partition(Integer target, int partitions) {
            return failOnce(place, target);
        }
    }
}
