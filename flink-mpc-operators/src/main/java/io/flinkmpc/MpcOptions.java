package io.flinkmpc;

import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.MemorySize;

/** Settings in the configuration of the execution environment. The defaults suit most jobs. */
public final class MpcOptions {
    /** The heap that one task's hash tables may hold at a time. */
    public static final ConfigOption<MemorySize> HEAP_BUDGET =
            ConfigOptions.key("mpc.heap-budget")
                    .memoryType()
                    .noDefaultValue()
                    .withDescription(
                            "The heap that one task's hash tables may hold at a time, at most 512"
                                    + " MB. Larger inputs are worked on in pieces. The default is"
                                    + " about a fifth of a slot's share of the heap.");

    /** The heap in which one task of a DataSet job keeps pages before it spills them. */
    public static final ConfigOption<MemorySize> DATASET_MEMORY =
            ConfigOptions.key("mpc.dataset.memory")
                    .memoryType()
                    .noDefaultValue()
                    .withDescription(
                            "The heap in which one task of a DataSet job keeps pages before it"
                                    + " spills them. The default is the heap budget.");

    private MpcOptions() {}
}
