package io.flinkmpc.runtime;

import java.util.Optional;
import java.util.OptionalInt;
import org.apache.flink.annotation.Internal;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.clusterframework.TaskExecutorProcessUtils;

/** What the client's settings say of the TaskManagers' network buffers. */
@Internal
public final class NetworkMemory {
    /** Flink 1.20 and 2 declare this option in different places. */
    private static final ConfigOption<Integer> BUFFERS_OF_AN_OUTPUT =
            ConfigOptions.key("taskmanager.network.sort-shuffle.min-buffers")
                    .intType()
                    .defaultValue(512);

    private static final int BUFFERS_OF_THE_INPUTS = 256;

    /** Those of a task in a cluster with the settings that Flink ships. */
    public static final int OUTPUTS_BY_DEFAULT = 7;

    private NetworkMemory() {}

    /**
     * The outputs that a task can have when all slots are busy; empty if the settings do not show.
     */
    public static OptionalInt outputsOfATask(ReadableConfig settings) {
        return settings instanceof Configuration all
                ? bytes(all)
                        .map(
                                bytes -> {
                                    long buffers =
                                            bytes.getBytes()
                                                    / all.get(
                                                                    TaskManagerOptions
                                                                            .MEMORY_SEGMENT_SIZE)
                                                            .getBytes();
                                    int slots =
                                            Math.max(1, all.get(TaskManagerOptions.NUM_TASK_SLOTS));
                                    long outputs =
                                            (buffers / slots - BUFFERS_OF_THE_INPUTS)
                                                    / Math.max(1, all.get(BUFFERS_OF_AN_OUTPUT));
                                    return OptionalInt.of((int) Math.max(0, outputs));
                                })
                        .orElse(OptionalInt.empty())
                : OptionalInt.empty();
    }

    private static Optional<MemorySize> bytes(Configuration settings) {
        try {
            return Optional.of(
                    TaskExecutorProcessUtils.processSpecFromConfig(settings).getNetworkMemSize());
        } catch (IllegalConfigurationException sizesUnknown) {
            // An embedded cluster needs no total size, and takes the least that is allowed.
            return settings.getOptional(TaskManagerOptions.NETWORK_MEMORY_MIN);
        }
    }
}
