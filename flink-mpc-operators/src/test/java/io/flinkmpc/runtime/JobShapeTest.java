package io.flinkmpc.runtime;

import static io.flinkmpc.testing.RandomQuery.canonical;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.runtime.executiongraph.AccessExecutionJobVertex;
import org.apache.flink.runtime.executiongraph.IOMetrics;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** What Flink makes of a join, and how its own metrics see it. */
class JobShapeTest {
    private static final int WORKERS = 4;

    /** The most that the events at the end of one channel take. */
    private static final int EVENT_BYTES = 32;

    private final StreamExecutionEnvironment environment = TestCluster.environment(2);
    private final MpcResult<Row> result =
            MpcJoin.of(Graphs.LINE_3)
                    .name("paths")
                    .parallelism(WORKERS)
                    .algorithm(Algorithm.OUTPUT_OPTIMAL)
                    .input("G", TestCluster.stream(environment, Graphs.EDGE, Graphs.SKEWED))
                    .build();

    @Test
    void aScanChainedToTheInputThenAVertexForEachRoundChainedToTheSink() {
        result.rows().sinkTo(new DiscardingSink<>()).name("mine");
        result.rows().filter(row -> true).name("sieve");
        result.rows().print();
        List<JobVertex> all =
                environment
                        .getStreamGraph()
                        .getJobGraph()
                        .getVerticesSortedTopologicallyFromSources();
        List<JobVertex> ours = all.subList(1, all.size());
        int rounds = ours.size() - 1;

        assertThat(ours.get(0).getName()).isEqualTo("Flat Map -> paths: read G");
        for (int round = 1; round <= rounds; round++) {
            assertThat(ours.get(round).getName())
                    .startsWith("paths round " + round + "/" + rounds + ": ");
            assertThat(ours.get(round).getParallelism()).isEqualTo(WORKERS);
            assertThat(ours.get(round).getInputs()).hasSize(1);
        }
        assertThat(ours.get(rounds).getName()).contains("mine", "sieve", "Print");
        assertThat(ours).noneMatch(JobVertex::isSupportsConcurrentExecutionAttempts);
    }

    @Test
    void theReportAgreesWithFlinksMetrics() throws Exception {
        Collected collected = Collected.from(result);
        JobExecutionResult job = environment.execute();
        LoadReport report = result.report(job);
        List<AccessExecutionJobVertex> vertices = new ArrayList<>();
        TestCluster.graph(job.getJobID()).getVerticesTopologically().forEach(vertices::add);
        vertices.removeIf(vertex -> !vertex.getName().startsWith("paths round"));

        assertThat(canonical(collected.rows())).isEqualTo(canonical(Graphs.paths()));
        assertThat(report.in()).isEqualTo(3L * Graphs.SKEWED.size());
        assertThat(report.out()).isEqualTo(collected.rows().size());
        assertThat(report.emitted().stream().mapToLong(Long::longValue).sum())
                .isEqualTo(report.out());
        assertThat(report.algorithm()).isEqualTo("output-optimal");
        assertThat(report.queryClass()).isEqualTo("acyclic");
        assertThat(report.bounds()).containsEntry("linear", 225.0).containsKey("outputOptimal");
        assertThat(report.rounds()).hasSameSizeAs(vertices);
        for (int round = 0; round < vertices.size(); round++) {
            for (int worker = 0; worker < WORKERS; worker++) {
                IOMetrics metrics =
                        vertices.get(round)
                                .getTaskVertices()[worker]
                                .getCurrentExecutionAttempt()
                                .getIOMetrics();
                long bytes = report.rounds().get(round).bytes().get(worker);
                assertThat(metrics.getNumBytesIn()).isBetween(bytes, bytes + EVENT_BYTES * WORKERS);
            }
        }
    }

    @Test
    void aRoundWithAnotherParallelismFailsRatherThanLosesRows() {
        result.rows().getTransformation().setParallelism(WORKERS - 1);

        assertThatThrownBy(environment::execute)
                .rootCause()
                .hasMessageContaining("planned for 4 workers was given 3");
    }

    @Test
    void anotherJobHasNoReport() {
        assertThatThrownBy(() -> result.report(Map.of(), 1))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("has not computed all of paths");
    }
}
