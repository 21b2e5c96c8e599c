package io.flinkmpc.cli.cluster;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.URL;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.AccessExecutionJobVertex;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.minicluster.MiniClusterJobClient;
import org.apache.flink.runtime.minicluster.MiniClusterJobClient.JobFinalizationBehavior;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.util.FileUtils;

/**
 * A cluster in this process, on the loopback address, with a slot for each core. A stage's tasks
 * take turns in the slots, so p is not limited by them. It starts while the inputs are inspected.
 */
public final class EmbeddedCluster implements Cluster {
    private static final String LOOPBACK = "127.0.0.1";
    private static final int STOP_SECONDS = 10;

    /** A blocking output takes 16 MB of buffers, and an input at p = 256 as many. */
    private static final int NETWORK_MEGABYTES_A_SLOT = 48;

    private final Configuration settings;
    private final Path folder;
    private final MiniCluster cluster;
    private final CompletableFuture<Void> started;

    private EmbeddedCluster(Configuration settings, Path folder, MiniCluster cluster) {
        this.settings = settings;
        this.folder = folder;
        this.cluster = cluster;
        this.started =
                CompletableFuture.runAsync(
                        () -> {
                            try {
                                cluster.start();
                            } catch (Exception e) {
                                throw new CompletionException(e);
                            }
                        },
                        task -> new Thread(task, "flink-mpc cluster start").start());
    }

    /**
     * Starts a cluster.
     *
     * @param job settings that override the cluster's own
     * @param memory the managed memory; a quarter of the machine's if absent
     * @param temporary where a folder for exchanged and spilled data is made
     */
    public static EmbeddedCluster start(
            Configuration job, int workers, Optional<MemorySize> memory, Path temporary)
            throws IOException {
        Path folder;
        try {
            folder = Files.createTempDirectory(temporary.toAbsolutePath(), "flink-mpc-");
        } catch (FileSystemException e) {
            String reason = Files.exists(temporary) ? "no permission" : "no such folder";
            throw new IOException(
                    "Cannot write to the temporary folder %s: %s. --temp-dir names another"
                            .formatted(temporary, e.getReason() == null ? reason : e.getReason()),
                    e);
        }
        int slots = Math.min(workers, Runtime.getRuntime().availableProcessors());
        Configuration settings = ownSettings(folder, slots, memory);
        settings.addAll(job);
        try {
            MiniClusterConfiguration configuration =
                    new MiniClusterConfiguration.Builder()
                            .setConfiguration(settings)
                            .setNumTaskManagers(1)
                            .setNumSlotsPerTaskManager(
                                    settings.get(TaskManagerOptions.NUM_TASK_SLOTS))
                            .setCommonBindAddress(LOOPBACK)
                            .build();
            return new EmbeddedCluster(settings, folder, new MiniCluster(configuration));
        } catch (RuntimeException e) {
            FileUtils.deleteDirectoryQuietly(folder.toFile());
            throw e;
        }
    }

    private static Configuration ownSettings(Path folder, int slots, Optional<MemorySize> memory) {
        Configuration settings = new Configuration();
        for (String key :
                new String[] {
                    "rest.address",
                    "rest.bind-address",
                    "jobmanager.rpc.address",
                    "jobmanager.bind-host",
                    "taskmanager.host",
                    "taskmanager.bind-host"
                }) {
            settings.setString(key, LOOPBACK);
        }
        settings.setString("rest.bind-port", "0");
        settings.setString("web.submit.enable", "false");
        settings.setString("io.tmp.dirs", folder.toString());
        settings.setString("web.tmpdir", folder.toString());
        settings.setString("taskmanager.numberOfTaskSlots", String.valueOf(slots));
        String network = NETWORK_MEGABYTES_A_SLOT * (slots + 1) + "m";
        settings.setString("taskmanager.memory.network.min", network);
        settings.setString("taskmanager.memory.network.max", network);
        long managed = memory.map(MemorySize::getBytes).orElseGet(() -> machineMemory() / 4);
        settings.setString("taskmanager.memory.managed.size", String.valueOf(managed));
        // Heartbeats carry the counts of running tasks.
        settings.setString("heartbeat.interval", "2 s");
        // Nothing here can be lost, and a long pause of the collector must not look like it.
        settings.setString("heartbeat.timeout", "1 d");
        settings.setString("pekko.ask.timeout", "10 min");
        return settings;
    }

    private static long machineMemory() {
        return ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                .getTotalMemorySize();
    }

    @Override
    @SuppressWarnings("try") // It inherits Flink's close(), which is never called.
    public StreamExecutionEnvironment newJob() {
        ClassLoader classes = Thread.currentThread().getContextClassLoader();
        return new StreamExecutionEnvironment(settings, classes) {
            @Override
            public JobClient executeAsync(StreamGraph plan) throws Exception {
                JobGraph graph = plan.getJobGraph(classes, null);
                List<URL> jars = new ArrayList<>();
                for (String jar :
                        configuration.getOptional(PipelineOptions.JARS).orElse(List.of())) {
                    jars.add(URI.create(jar).toURL());
                }
                // The tasks are in this process, so they can read the jars where they are.
                graph.setClasspaths(jars);
                started.get();
                JobClient job =
                        new MiniClusterJobClient(
                                cluster.submitJob(graph).get().getJobID(),
                                cluster,
                                classes,
                                JobFinalizationBehavior.NOTHING);
                getJobListeners().forEach(listener -> listener.onJobSubmitted(job, null));
                return job;
            }
        };
    }

    @Override
    public Optional<Path> scratch() {
        return Optional.of(folder);
    }

    @Override
    public Optional<String> runningStep(JobClient job) {
        AccessExecutionGraph graph = cluster.getExecutionGraph(job.getJobID()).join();
        for (AccessExecutionJobVertex vertex : graph.getVerticesTopologically()) {
            if (Arrays.stream(vertex.getTaskVertices())
                    .anyMatch(task -> task.getExecutionState() == ExecutionState.RUNNING)) {
                return Optional.of(vertex.getName());
            }
        }
        return Optional.empty();
    }

    @Override
    public synchronized void stop() {
        // However the start and the stop end, the files must go.
        started.handle((result, failure) -> cluster)
                .thenCompose(MiniCluster::closeAsync)
                .orTimeout(STOP_SECONDS, TimeUnit.SECONDS)
                .handle((result, failure) -> folder)
                .thenAccept(all -> FileUtils.deleteDirectoryQuietly(all.toFile()))
                .join();
    }
}
