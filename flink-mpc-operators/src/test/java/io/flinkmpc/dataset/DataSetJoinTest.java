package io.flinkmpc.dataset;

import static io.flinkmpc.testing.RandomQuery.canonical;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.DataSet;
import org.apache.flink.api.java.ExecutionEnvironment;
import org.apache.flink.api.java.io.DiscardingOutputFormat;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.test.util.TestEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("deprecation")
class DataSetJoinTest {
    private static final CompletableFuture<Void> EMITTING = new CompletableFuture<>();

    private final ExecutionEnvironment environment =
            new TestEnvironment(TestCluster.CLUSTER, 2, false);
    private final DataSet<Row> edges = environment.fromCollection(Graphs.SKEWED, Graphs.EDGE);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aJoinThatSpills(boolean objectReuse, @TempDir Path folder) throws Exception {
        if (objectReuse) {
            environment.getConfig().enableObjectReuse();
        }
        DataSetResult result = spillingTo(folder);

        assertThat(canonical(result.rows().collect())).isEqualTo(canonical(Graphs.paths()));
        LoadReport report = result.report(environment.getLastJobExecutionResult());
        assertThat(report.emitted()).hasSize(TestCluster.SLOTS).allMatch(rows -> rows > 0);
        assertThat(report.in()).isEqualTo(3L * Graphs.SKEWED.size());
        assertThat(report.spilledBytes()).isPositive();
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void whatIsStatedOfTheInputsSparesTheMeasuring() throws Exception {
        DataSet<Tuple2<Long, Long>> pairs =
                environment
                        .generateSequence(0, 9999)
                        .map(i -> Tuple2.of(i, i * 7 % 10_000))
                        .returns(Types.TUPLE(Types.LONG, Types.LONG));
        MpcJoin join =
                MpcJoin.of(Graphs.LINE_3)
                        .parallelism(TestCluster.SLOTS)
                        .expectRows("G", 10_000)
                        .uniqueKey("G", 0)
                        .uniqueKey("G", 1);
        DataSetResult result = DataSetJoin.of(join).input("G", pairs).build();

        assertThat(result.rows().count()).isEqualTo(10_000);
        LoadReport report = result.report(environment.getLastJobExecutionResult());
        assertThat(report.reason()).contains("Measured: nothing");
        assertThat(report.moved()).isLessThan(2);
    }

    @Test
    void optionalAndNegatedAtoms() throws Exception {
        List<Row> rows =
                DataSetJoin.of("Q(a, b, c) :- G(a, b), OPTIONAL { G(b, c), c > a }, NOT G(b, a)")
                        .input("G", edges)
                        .build()
                        .rows()
                        .collect();

        List<Row> expected = new ArrayList<>();
        for (Row edge : Graphs.SKEWED) {
            long from = edge.getFieldAs(0);
            long to = edge.getFieldAs(1);
            List<Row> longer =
                    Graphs.SKEWED.stream()
                            .filter(
                                    next ->
                                            next.getField(0).equals(to)
                                                    && next.<Long>getFieldAs(1) > from)
                            .map(next -> Row.of(from, to, next.getField(1)))
                            .toList();
            if (!Graphs.SKEWED.contains(Row.of(to, from))) {
                expected.addAll(longer.isEmpty() ? List.of(Row.of(from, to, null)) : longer);
            }
        }
        assertThat(canonical(rows)).isEqualTo(canonical(expected));
    }

    @Test
    void anAggregateOverRowsAndTuples() throws Exception {
        DataSet<Tuple2<Long, Long>> pairs =
                edges.map(edge -> Tuple2.of(edge.<Long>getFieldAs(0), edge.<Long>getFieldAs(1)))
                        .returns(Types.TUPLE(Types.LONG, Types.LONG));
        List<Row> counts =
                DataSetJoin.of("Q(a, count(*)) :- G(a, b), H(b, c), G(c, _)")
                        .input("G", edges)
                        .input("H", pairs)
                        .build()
                        .rows()
                        .collect();

        Map<Object, Long> expected =
                Graphs.paths().stream()
                        .collect(
                                Collectors.groupingBy(
                                        path -> path.getField(0), Collectors.counting()));
        assertThat(
                        counts.stream()
                                .collect(
                                        Collectors.toMap(
                                                row -> row.getField(0), row -> row.getField(1))))
                .isEqualTo(expected);
    }

    @Test
    void aSpillFolderThatCannotBeWritten(@TempDir Path folder) throws Exception {
        Path file = Files.createFile(folder.resolve("no folder"));

        assertThatThrownBy(() -> spillingTo(file).rows().count())
                .hasStackTraceContaining("Cannot write to the spill folder " + file);
    }

    @Test
    void cancellationInsideAHugeOutput() throws Exception {
        DataSetJoin.of("Q(a, b, c) :- R(a), R(b), R(c)")
                .input("R", environment.generateSequence(1, 20_000))
                .build()
                .rows()
                .filter(row -> !EMITTING.complete(null))
                .output(new DiscardingOutputFormat<>());
        JobClient job = environment.executeAsync();
        try {
            EMITTING.get(60, TimeUnit.SECONDS);
        } finally {
            job.cancel().get();
        }

        TestCluster.CLUSTER.requestJobResult(job.getJobID()).get(20, TimeUnit.SECONDS);
        assertThat(job.getJobStatus().get()).isEqualTo(JobStatus.CANCELED);
    }

    @Test
    void aMissingInput() {
        assertThatThrownBy(() -> DataSetJoin.of("Q(a) :- G(a, b), H(b)").input("G", edges).build())
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("relation H");
    }

    private DataSetResult spillingTo(Path folder) {
        environment.getConfiguration().set(MpcOptions.DATASET_MEMORY, new MemorySize(256));
        environment.getConfiguration().set(CoreOptions.TMP_DIRS, folder.toString());
        return DataSetJoin.of(
                        MpcJoin.of(Graphs.LINE_3)
                                .parallelism(TestCluster.SLOTS)
                                .algorithm(Algorithm.OUTPUT_OPTIMAL))
                .input("G", edges)
                .build();
    }
}
