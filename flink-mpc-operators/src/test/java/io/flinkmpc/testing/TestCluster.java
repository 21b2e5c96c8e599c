package io.flinkmpc.testing;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.testutils.InMemoryReporter;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.util.TestStreamEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;
import org.apache.flink.util.FileUtils;

/** One small cluster on loopback for all tests, with so little managed memory that jobs spill. */
public final class TestCluster {
    public static final int SLOTS = 3;
    public static final Path TEMPORARY = temporaryFolder();
    public static final InMemoryReporter METRICS = InMemoryReporter.create();
    public static final MiniCluster CLUSTER =
            start(METRICS.addToConfiguration(new Configuration()), SLOTS);

    private TestCluster() {}

    /** A function from a row's number to the row. */
    public interface Generator extends LongFunction<Row>, Serializable {}

    public static StreamExecutionEnvironment environment(int parallelism) {
        return environment(parallelism, new Configuration());
    }

    public static StreamExecutionEnvironment environment(int parallelism, Configuration options) {
        return new TestStreamEnvironment(CLUSTER, options, parallelism, List.of(), List.of())
                .setRuntimeMode(RuntimeExecutionMode.BATCH);
    }

    /** A stream of given rows, read by two subtasks. */
    public static DataStream<Row> stream(
            StreamExecutionEnvironment environment, TypeInformation<Row> type, List<Row> rows) {
        return generate(environment, type, rows.size(), index -> rows.get((int) index));
    }

    public static DataStream<Row> generate(
            StreamExecutionEnvironment environment,
            TypeInformation<Row> type,
            long rows,
            Generator generator) {
        // Each subtask gets the same rows in every run, which splits of a source do not promise.
        return environment
                .fromSequence(0, 1)
                .setParallelism(1)
                .partitionCustom((Long half, int halves) -> half.intValue(), half -> half)
                .flatMap(
                        (Long half, Collector<Row> out) -> {
                            for (long index = half; index < rows; index += 2) {
                                out.collect(generator.apply(index));
                            }
                        },
                        type)
                .setParallelism(2);
    }

    /** The type of rows of BIGINT columns. */
    public static TypeInformation<Row> longs(String... names) {
        return Types.ROW_NAMED(
                names, Stream.of(names).map(name -> Types.LONG).toArray(TypeInformation<?>[]::new));
    }

    public static AccessExecutionGraph graph(JobID job) throws Exception {
        return CLUSTER.getExecutionGraph(job).get();
    }

    private static Path temporaryFolder() {
        try {
            Path folder = Files.createTempDirectory("test-cluster");
            Runtime.getRuntime()
                    .addShutdownHook(
                            new Thread(() -> FileUtils.deleteDirectoryQuietly(folder.toFile())));
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Another cluster, for settings that a job cannot make. The caller closes it. */
    public static MiniCluster start(Configuration settings, int slots) {
        // Flink's input metrics count compressed bytes, and a report does not.
        settings.setString("taskmanager.network.compression.codec", "NONE");
        settings.set(CoreOptions.TMP_DIRS, TEMPORARY.toString());
        settings.set(RestOptions.BIND_PORT, "0");
        settings.set(RestOptions.BIND_ADDRESS, "127.0.0.1");
        settings.set(TaskManagerOptions.MANAGED_MEMORY_SIZE, MemorySize.ofMebiBytes(4L * slots));
        settings.set(TaskManagerOptions.NETWORK_MEMORY_MIN, MemorySize.ofMebiBytes(128));
        settings.set(TaskManagerOptions.NETWORK_MEMORY_MAX, MemorySize.ofMebiBytes(128));
        MiniCluster cluster =
                new MiniCluster(
                        new MiniClusterConfiguration.Builder()
                                .setConfiguration(settings)
                                .setCommonBindAddress("127.0.0.1")
                                .setNumSlotsPerTaskManager(slots)
                                .build());
        try {
            cluster.start();
        } catch (Exception e) {
            throw new IllegalStateException("The test cluster did not start", e);
        }
        return cluster;
    }
}
