package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.Request.Kind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The settings of every engine. All get the same threads and the same memory.
 *
 * @param memoryMegabytes heap and off-heap memory together
 * @param countRecords whether the run counts records by task, for which Flink SQL is set to spread
 *     them as evenly as it can, whatever that costs in time
 * @param overrides replace or add to the settings
 */
public record Tuning(
        int memoryMegabytes, Setup setup, boolean countRecords, Map<String, String> overrides) {
    /** The threads that each engine may keep busy. */
    public static final int THREADS = 2;

    private static final int NETWORK_MEGABYTES = 256;
    private static final long BROADCAST_BYTES = 64L << 20;

    /** Each of Flink's tasks reads and hashes a broadcast table for itself; Spark's share one. */
    private static final long CLUSTER_BROADCAST_BYTES = 10L << 20;

    private static final String LOOPBACK = "127.0.0.1";

    /** What the launch scripts of Flink and Spark open on Java 17. */
    private static final List<String> OPENED_PACKAGES =
            List.of(
                    "java.io",
                    "java.lang",
                    "java.lang.invoke",
                    "java.lang.reflect",
                    "java.net",
                    "java.nio",
                    "java.text",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.concurrent.atomic",
                    "java.util.concurrent.locks",
                    "jdk.internal.ref",
                    "sun.nio.ch",
                    "sun.nio.cs",
                    "sun.security.action",
                    "sun.util.calendar");

    public Tuning {
        if (memoryMegabytes < 1024) {
            throw new IllegalArgumentException("The engines need at least 1024 MB of memory");
        }
        overrides = Map.copyOf(overrides);
    }

    List<String> javaOptions(Kind kind, Path scratch) {
        int heap =
                switch (kind) {
                    case MPC, FLINK -> memoryMegabytes / 2 - NETWORK_MEGABYTES;
                    case SPARK, DUCKDB -> memoryMegabytes;
                };
        List<String> options = new ArrayList<>();
        options.add("-Xmx" + heap + "m");
        options.add("-XX:MaxDirectMemorySize=" + memoryMegabytes + "m");
        options.add("-XX:+UseParallelGC");
        options.add("-XX:ActiveProcessorCount=" + THREADS);
        options.add("-Djava.io.tmpdir=" + scratch);
        options.add("-Duser.timezone=UTC");
        OPENED_PACKAGES.forEach(
                name -> options.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
        return options;
    }

    Map<String, String> settings(Kind kind, Path scratch) {
        Map<String, String> settings =
                switch (kind) {
                    case MPC, FLINK -> flink();
                    case SPARK -> spark(scratch);
                    case DUCKDB -> duckDb(scratch);
                };
        settings.putAll(overrides);
        return settings;
    }

    private Map<String, String> flink() {
        int workers = setup.workers();
        Map<String, String> settings = new HashMap<>();
        for (String address : List.of("rest.address", "rest.bind-address", "taskmanager.host")) {
            settings.put(address, LOOPBACK);
        }
        settings.put("jobmanager.bind-host", LOOPBACK);
        settings.put("taskmanager.bind-host", LOOPBACK);
        settings.put("rest.bind-port", "0");
        settings.put("execution.runtime-mode", "BATCH");
        settings.put("parallelism.default", "" + workers);
        settings.put("taskmanager.numberOfTaskSlots", "" + THREADS);
        settings.put("taskmanager.memory.managed.size", memoryMegabytes / 2 + "m");
        settings.put("taskmanager.memory.network.min", NETWORK_MEGABYTES + "m");
        settings.put("taskmanager.memory.network.max", NETWORK_MEGABYTES + "m");
        settings.put("pipeline.object-reuse", "true");
        settings.put("table.optimizer.join-reorder-enabled", "true");
        if (countRecords) {
            spreadOverCluster(settings);
        } else {
            // Left to itself, the scheduler gives a small input one task, however large its join.
            settings.put("table.exec.resource.default-parallelism", "" + workers);
            settings.put(
                    "table.optimizer.join.broadcast-threshold",
                    "" + (workers <= THREADS ? BROADCAST_BYTES : CLUSTER_BROADCAST_BYTES));
        }
        return settings;
    }

    /**
     * Has the adaptive scheduler cut each exchange into equal volumes for all the workers and split
     * skewed keys, with thresholds as low as these inputs are small. Only shuffled joins are split.
     */
    private void spreadOverCluster(Map<String, String> settings) {
        int workers = setup.workers();
        String adaptive = "execution.batch.adaptive.auto-parallelism.";
        settings.put(adaptive + "min-parallelism", "" + workers);
        settings.put(adaptive + "max-parallelism", "" + workers);
        settings.put(adaptive + "avg-data-volume-per-task", "16kb");
        settings.put("pipeline.max-parallelism", "" + 16 * workers);
        settings.put("table.optimizer.join.broadcast-threshold", "-1");
        settings.put("table.optimizer.adaptive-broadcast-join.strategy", "none");
        String skew = "table.optimizer.skewed-join-optimization.";
        settings.put(skew + "strategy", "forced");
        // Much lower, and Flink 2.3.0 returns some rows twice.
        settings.put(skew + "skewed-threshold", "256kb");
        settings.put(skew + "skewed-factor", "2");
    }

    private Map<String, String> spark(Path scratch) {
        Map<String, String> settings = new HashMap<>();
        settings.put("spark.master", "local[" + THREADS + "]");
        settings.put("spark.ui.enabled", "false");
        settings.put("spark.driver.host", LOOPBACK);
        settings.put("spark.driver.bindAddress", LOOPBACK);
        settings.put("spark.sql.warehouse.dir", scratch.resolve("warehouse").toString());
        settings.put("spark.sql.adaptive.enabled", "true");
        settings.put("spark.sql.cbo.enabled", "true");
        settings.put("spark.sql.cbo.joinReorder.enabled", "true");
        settings.put("spark.sql.join.preferSortMergeJoin", "false");
        settings.put("spark.sql.autoBroadcastJoinThreshold", "" + BROADCAST_BYTES);
        settings.put("spark.sql.shuffle.partitions", "" + Math.max(setup.workers(), 4 * THREADS));
        return settings;
    }

    private Map<String, String> duckDb(Path scratch) {
        Map<String, String> settings = new HashMap<>();
        settings.put("threads", "" + THREADS);
        settings.put("memory_limit", memoryMegabytes + "MiB");
        settings.put("temp_directory", scratch.resolve("spill").toString());
        return settings;
    }
}
