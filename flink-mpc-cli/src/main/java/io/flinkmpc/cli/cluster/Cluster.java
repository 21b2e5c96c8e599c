package io.flinkmpc.cli.cluster;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Something that runs jobs. */
public interface Cluster {
    /** A new, empty job, for the classes of this thread's context class loader. */
    StreamExecutionEnvironment newJob();

    /** Whether the command stays to see its jobs end. */
    default boolean isAttached() {
        return true;
    }

    /** A folder that goes when the cluster stops, if the tasks run in this process. */
    default Optional<Path> scratch() {
        return Optional.empty();
    }

    /** The name of a vertex that is running, where that is cheap to find out. */
    default Optional<String> runningStep(JobClient job) {
        return Optional.empty();
    }

    /** Stops whatever this process has started. It may be called again. */
    default void stop() {}

    /** The user's settings, and over them those that the command's jobs rely on. */
    static Configuration jobSettings(Map<String, String> given) {
        Configuration settings = Configuration.fromMap(given);
        settings.setString("execution.runtime-mode", "BATCH");
        settings.setString("pipeline.object-reuse", "true");
        settings.setString("pipeline.generic-types", "true");
        settings.setString("pipeline.auto-generate-uids", "true");
        settings.setString("pipeline.operator-chaining.enabled", "true");
        return settings;
    }
}
