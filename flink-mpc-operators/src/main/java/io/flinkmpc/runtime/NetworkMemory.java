package io.flinkmpc.runtime;

import org.apache.flink.annotation.Internal;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.IllegalConfigurationException;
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

    private NetworkMemory() {}

    /** False only if the settings describe slots that are too small for so many outputs. */
    public static boolean affordsOutputs(ReadableConfig settings, int outputs) {
        if (!(settings instanceof Configuration all)) {
            return true;
        }
        try {
            long bytes =
                    TaskExecutorProcessUtils.processSpecFromConfig(all)
                            .getNetworkMemSize()
                            .getBytes();
            long buffers = bytes / all.get(TaskManagerOptions.MEMORY_SEGMENT_SIZE).getBytes();
            int slots = Math.max(1, all.get(TaskManagerOptions.NUM_TASK_SLOTS));
            return buffers / slots
                    >= (long) outputs * all.get(BUFFERS_OF_AN_OUTPUT) + BUFFERS_OF_THE_INPUTS;
        } catch (IllegalConfigurationException sizesUnknown) {
            return true;
        }
    }
}
