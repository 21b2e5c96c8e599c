package io.flinkmpc.runtime;

import static io.flinkmpc.testing.RandomQuery.canonical;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import io.flinkmpc.MpcResult;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.accumulators.ListAccumulator;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.Partitioner;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamEdge;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.runtime.partitioner.CustomPartitionerWrapper;
import org.apache.flink.streaming.util.TestStreamEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * In the scan and in each round, one attempt hangs when it has begun to write. Only a speculative
 * attempt beside it can end the job.
 */
class SpeculationTest {
    private static final int WORKERS = 3;
    private static final int HANGING_VALUE = 3;
    private static final Map<String, Integer> WRITTEN = new ConcurrentHashMap<>();
    private static final Set<String> HUNG = ConcurrentHashMap.newKeySet();

    /**
     * Any task that runs longer than the first to finish is slow, and the one node stays in use.
     */
    private static final Map<String, String> EAGER =
            Map.of(
                    "execution.batch.speculative.enabled", "true",
                    "execution.batch.speculative.block-slow-node-duration", "0 s",
                    "slow-task-detector.check-interval", "20 ms",
                    "slow-task-detector.execution-time.baseline-lower-bound", "0 s",
                    "slow-task-detector.execution-time.baseline-multiplier", "1",
                    "slow-task-detector.execution-time.baseline-ratio", "0.1");

    private record Run(List<String> rows, LoadReport report) {}

    @Test
    @Tag("slow")
    @Timeout(300)
    void rowsAndLoadsAreThoseOfARunWithoutSlowTasks() throws Exception {
        Run calm = run(TestCluster.CLUSTER, false);
        Run troubled;
        try (MiniCluster cluster = TestCluster.start(Configuration.fromMap(EAGER), 2 * WORKERS)) {
            troubled = run(cluster, true);
        }

        assertThat(HUNG).contains("Q: read G", "result").hasSize(1 + calm.report().rounds().size());
        assertThat(troubled.rows()).isEqualTo(canonical(Graphs.paths()));
        assertThat(troubled.report().in()).isEqualTo(3L * Graphs.SKEWED.size());
        assertThat(troubled.report())
                .usingRecursiveComparison()
                .ignoringFieldsMatchingRegexes("jobMillis", ".*cpuMillis")
                .isEqualTo(calm.report());
    }

    private static Run run(MiniCluster cluster, boolean hanging) throws Exception {
        // Flink finds a task slow by its siblings, so each round needs several.
        Configuration options = new Configuration().set(MpcOptions.ELASTIC_ROUNDS, false);
        StreamExecutionEnvironment environment =
                new TestStreamEnvironment(cluster, options, WORKERS, List.of(), List.of())
                        .setRuntimeMode(RuntimeExecutionMode.BATCH);
        DataStream<Row> edges = TestCluster.stream(environment, Graphs.EDGE, Graphs.SKEWED);
        MpcResult<Row> result =
                MpcJoin.of(Graphs.LINE_3).algorithm(Algorithm.BINARY).input("G", edges).build();
        result.rows().map(new Keep(hanging), result.rows().getType());
        StreamGraph graph = environment.getStreamGraph();
        for (StreamNode node : graph.getStreamNodes()) {
            if (hanging && node.getTypeSerializerOut() instanceof BlockSerializer) {
                Partitioner<Integer> partitioner = new HangingOnce(node.getOperatorName());
                for (StreamEdge edge : node.getOutEdges()) {
                    edge.setPartitioner(
                            new CustomPartitionerWrapper<Integer, Block>(
                                    partitioner, new Routing(WORKERS, false)));
                }
            }
        }
        JobExecutionResult job = environment.execute(graph);
        return new Run(
                canonical(job.<ArrayList<Row>>getAccumulatorResult("rows")), result.report(job));
    }

    /** Waits at the third value that the tasks of one place write, until Flink cancels the task. */
    private static <T> T hangOnce(String place, T value) {
        if (WRITTEN.merge(place, 1, Integer::sum) == HANGING_VALUE) {
            HUNG.add(place);
            try {
                new CountDownLatch(1).await();
            } catch (InterruptedException cancelled) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException("Cancelled in " + place, cancelled);
            }
        }
        return value;
    }

    private record HangingOnce(String place) implements Partitioner<Integer> {
        @Override
        public int partition(Integer target, int partitions) {
            return hangOnce(place, target);
        }
    }

    /** Keeps the rows in an accumulator, of which Flink takes only the winning attempt's. */
    private static final class Keep extends RichMapFunction<Row, Row> {
        private static final long serialVersionUID = 1L;

        private final boolean hanging;
        private final ListAccumulator<Row> rows = new ListAccumulator<>();

        Keep(boolean hanging) {
            this.hanging = hanging;
        }

        @Override
        public void open(OpenContext context) {
            getRuntimeContext().addAccumulator("rows", rows);
        }

        @Override
        public Row map(Row row) {
            Object[] fields = new Object[row.getArity()];
            Arrays.setAll(fields, row::getField);
            rows.add(Row.of(fields));
            return hanging ? hangOnce("result", row) : row;
        }
    }
}
