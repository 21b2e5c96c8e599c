package io.flinkmpc.runtime;

import static io.flinkmpc.testing.RandomQuery.canonical;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.memory.ManagedMemoryUseCase;
import org.apache.flink.runtime.accumulators.StringifiedAccumulatorResult;
import org.apache.flink.runtime.executiongraph.AccessExecutionJobVertex;
import org.apache.flink.runtime.executiongraph.IOMetrics;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.streaming.api.functions.source.SourceFunction;
import org.apache.flink.streaming.api.graph.StreamConfig;
import org.apache.flink.types.Row;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Flink makes of a join, and how its own metrics see it. */
class JobShapeTest {
    private static final int WORKERS = 4;

    /** The most that the events at the end of one channel take. */
    private static final int EVENT_BYTES = 32;

    private final StreamExecutionEnvironment environment =
            TestCluster.environment(2, new Configuration().set(MpcOptions.ELASTIC_ROUNDS, false));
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
            assertThat(ours.get(round).getProducedDataSets()).hasSizeLessThanOrEqualTo(2);
        }
        assertThat(ours.get(rounds).getName()).contains("mine", "sieve", "Print");
        assertThat(ours.subList(0, rounds))
                .allMatch(JobVertex::isSupportsConcurrentExecutionAttempts);
    }

    @Test
    void theReportAgreesWithFlinksMetrics() throws Exception {
        Collected collected = Collected.from(result);
        Map<String, Integer> inputsOf = new HashMap<>();
        environment
                .getStreamGraph(false)
                .getJobGraph()
                .getVertices()
                .forEach(vertex -> inputsOf.put(vertex.getName(), vertex.getInputs().size()));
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
                int inputs = inputsOf.get(vertices.get(round).getName());
                long bytes = report.rounds().get(round).bytes().get(worker);
                assertThat(metrics.getNumBytesIn())
                        .isBetween(bytes, bytes + EVENT_BYTES * WORKERS * inputs);
            }
        }
    }

    /** Batch job recovery reads them so, in a JobManager that may not have our classes. */
    @Test
    void accumulatorsCanBeReadWithFlinksClassesAlone() throws Exception {
        Collected.from(result);
        JobExecutionResult job = environment.execute();
        ClassLoader withoutOurs =
                new ClassLoader(getClass().getClassLoader()) {
                    @Override
                    protected Class<?> loadClass(String name, boolean resolve)
                            throws ClassNotFoundException {
                        if (name.startsWith("io.flinkmpc.")) {
                            throw new ClassNotFoundException(name);
                        }
                        return super.loadClass(name, resolve);
                    }
                };
        Map<String, Object> read =
                InstantiationUtil.clone(new HashMap<>(job.getAllAccumulatorResults()), withoutOurs);
        LoadReport report = result.report(read, job.getNetRuntime());
        Map<String, String> shown = new HashMap<>();
        for (StringifiedAccumulatorResult accumulator :
                TestCluster.graph(job.getJobID()).getAccumulatorResultsStringified()) {
            String name = accumulator.getName().replaceFirst("flink-mpc paths #\\d+ ?", "");
            shown.put(name, accumulator.getType() + " " + accumulator.getValue());
        }

        assertThat(report.out()).isEqualTo(Graphs.paths().size());
        assertThat(shown.remove("")).startsWith("ListAccumulator ");
        assertThat(shown)
                .containsOnly(
                        Map.entry("read", "LongCounter " + report.in()),
                        Map.entry("emitted", "LongCounter " + report.out()),
                        Map.entry("peak load", "LongMaximum " + report.peakLoad()));
    }

    @Test
    void aLightRoundTakesOneTaskAndGivesTheSameLoads() throws Exception {
        List<LoadReport> reports = new ArrayList<>();
        List<Integer> tasks = new ArrayList<>();
        for (boolean elastic : List.of(true, false)) {
            StreamExecutionEnvironment own =
                    TestCluster.environment(
                            WORKERS, new Configuration().set(MpcOptions.ELASTIC_ROUNDS, elastic));
            MpcResult<Row> paths =
                    paths(TestCluster.stream(own, Graphs.EDGE, Graphs.SKEWED)).build();
            Collected collected = Collected.from(paths);
            JobExecutionResult job = own.execute();
            assertThat(canonical(collected.rows())).isEqualTo(canonical(Graphs.paths()));
            reports.add(paths.report(job));
            TestCluster.graph(job.getJobID()).getAllVertices().values().stream()
                    .filter(vertex -> vertex.getName().startsWith("Q round 1/"))
                    .forEach(vertex -> tasks.add(vertex.getParallelism()));
        }

        assertThat(tasks).containsExactly(1, WORKERS);
        assertThat(reports.get(0).rounds())
                .usingRecursiveComparison()
                .ignoringFields("cpuMillis")
                .isEqualTo(reports.get(1).rounds());
    }

    @ParameterizedTest
    @CsvSource({"2, 2", "4, 1"})
    void smallSlotsGetOneOutputForEachTask(int slots, int outputs) {
        Configuration stock =
                new Configuration()
                        .set(TaskManagerOptions.TOTAL_PROCESS_MEMORY, MemorySize.parse("1728m"))
                        .set(TaskManagerOptions.NUM_TASK_SLOTS, slots);
        StreamExecutionEnvironment own = TestCluster.environment(WORKERS, stock);
        paths(own.fromData(Row.of(1, 2))).build();

        assertThat(
                        own
                                .getStreamGraph()
                                .getJobGraph()
                                .getVerticesSortedTopologicallyFromSources()
                                .stream()
                                .mapToInt(vertex -> vertex.getProducedDataSets().size())
                                .max())
                .hasValue(outputs);
    }

    @Test
    @Tag("slow")
    void aThousandWorkersRunInFewTasksAndReportInLittleSpace() throws Exception {
        StreamExecutionEnvironment own =
                TestCluster.environment(2, new Configuration().set(MpcOptions.NEGLIGIBLE_LOAD, 0L));
        MpcResult<Row> paths =
                paths(TestCluster.stream(own, Graphs.EDGE, Graphs.SKEWED))
                        .expectRows("G", 100_000)
                        .parallelism(1024)
                        .build();
        paths.rows().sinkTo(new DiscardingSink<>());

        JobExecutionResult job = own.execute();

        assertThat(paths.report(job).out()).isEqualTo(Graphs.paths().size());
        assertThat(paths.report(job).rounds()).hasSizeGreaterThan(15);
        assertThat(InstantiationUtil.serializeObject(new HashMap<>(job.getAllAccumulatorResults())))
                .hasSizeLessThan(1 << 20);
    }

    @Test
    void everyOperatorOfOursHasAUid() {
        StreamExecutionEnvironment own =
                TestCluster.environment(
                        2, new Configuration().set(PipelineOptions.AUTO_GENERATE_UIDS, false));
        DataStream<Row> edges = own.fromData(Row.of(1, 2), Row.of(2, 3)).uid("edges");
        paths(edges).build().rows().sinkTo(new DiscardingSink<>()).uid("first");
        paths(edges).build().rows().sinkTo(new DiscardingSink<>()).uid("second");

        assertThat(own.getStreamGraph().getJobGraph().getNumberOfVertices()).isGreaterThan(2);
    }

    @Test
    @SuppressWarnings("deprecation")
    void aSinkFunctionGetsTheParallelismOfTheJoin() {
        assertThat(
                        result.rows()
                                .addSink(
                                        new org.apache.flink.streaming.api.functions.sink
                                                .DiscardingSink<>())
                                .getTransformation()
                                .getParallelism())
                .isEqualTo(WORKERS);
    }

    @Test
    void roundsDoNotDivideTheMemoryOfTheInputsSlotSharingGroup() {
        StreamExecutionEnvironment own = TestCluster.environment(WORKERS);
        DataStream<Row> edges = own.fromData(Row.of(1, 2), Row.of(2, 3)).slotSharingGroup("mine");
        paths(edges).build().rows().filter(row -> true).name("sieve").slotSharingGroup("mine");

        List<JobVertex> vertices =
                own.getStreamGraph().getJobGraph().getVerticesSortedTopologicallyFromSources();

        assertThat(vertices.get(vertices.size() - 1).getName()).contains("Q round", "sieve");
        assertThat(vertices)
                .filteredOn(vertex -> vertex.getName().startsWith("Q round"))
                .hasSizeGreaterThan(1)
                .allSatisfy(vertex -> assertThat(managedFraction(vertex)).isEqualTo(1.0));
    }

    @Test
    void anAutomaticJobRunsOnlyIfAllItsSourcesAreBounded() throws Exception {
        StreamExecutionEnvironment bounded =
                TestCluster.environment(2).setRuntimeMode(RuntimeExecutionMode.AUTOMATIC);
        Collected collected =
                Collected.from(
                        paths(TestCluster.stream(bounded, Graphs.EDGE, Graphs.SKEWED)).build());
        bounded.execute();
        StreamExecutionEnvironment mixed =
                TestCluster.environment(1).setRuntimeMode(RuntimeExecutionMode.AUTOMATIC);
        paths(mixed.fromData(Row.of(1, 2))).parallelism(1).build();
        mixed.addSource(new Endless()).sinkTo(new DiscardingSink<>());

        assertThat(canonical(collected.rows())).isEqualTo(canonical(Graphs.paths()));
        assertThatThrownBy(mixed::execute)
                .rootCause()
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("needs batch mode");
    }

    private static MpcJoin paths(DataStream<Row> edges) {
        return MpcJoin.of(Graphs.LINE_3).parallelism(WORKERS).input("G", edges);
    }

    private static double managedFraction(JobVertex vertex) {
        return new StreamConfig(vertex.getConfiguration())
                .getManagedMemoryFractionOperatorUseCaseOfSlot(
                        ManagedMemoryUseCase.OPERATOR,
                        new Configuration(),
                        new Configuration(),
                        JobShapeTest.class.getClassLoader());
    }

    /** A source that never ends and gives nothing. */
    @SuppressWarnings("deprecation")
    private static final class Endless implements SourceFunction<Long> {
        private static final long serialVersionUID = 1L;
        private volatile boolean cancelled;

        @Override
        public void run(SourceContext<Long> context) throws InterruptedException {
            while (!cancelled) {
                Thread.sleep(10);
            }
        }

        @Override
        public void cancel() {
            cancelled = true;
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
