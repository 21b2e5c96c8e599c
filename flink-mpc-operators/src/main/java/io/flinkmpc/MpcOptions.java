package io.flinkmpc;

import io.flinkmpc.runtime.StreamRounds;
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

    /** Whether Flink's scheduler may give a light round fewer tasks than there are workers. */
    public static final ConfigOption<Boolean> ELASTIC_ROUNDS =
            ConfigOptions.key(StreamRounds.ELASTIC_OPTION)
                    .booleanType()
                    .defaultValue(true)
                    .withDescription(
                            "Whether a round whose work is linear in its input gets as few tasks"
                                    + " as that input needs, each playing several workers.");

    /** Whether tuples skip the rounds that do not read them, which takes more network buffers. */
    public static final ConfigOption<Boolean> SKIP_ROUNDS =
            ConfigOptions.key("mpc.skip-rounds")
                    .booleanType()
                    .noDefaultValue()
                    .withDescription(
                            "Whether tuples skip the rounds that do not read them. A task then has"
                                    + " two outputs. It is on unless the settings show slots with"
                                    + " too few network buffers for that.");

    /** Whether reports give the values of hot keys. */
    public static final ConfigOption<Boolean> REPORT_KEY_VALUES =
            ConfigOptions.key("mpc.report.key-values")
                    .booleanType()
                    .defaultValue(true)
                    .withDescription(
                            "Whether reports give the values of hot keys, which are the inputs'"
                                    + " data. Without them, they still give tables, columns and rows.");

    /**
     * The load below which {@code auto} adds no stage to bound it, unless statistics show the need.
     */
    public static final ConfigOption<Long> NEGLIGIBLE_LOAD =
            ConfigOptions.key("mpc.negligible-load")
                    .longType()
                    .defaultValue(1_000_000L)
                    .withDescription(
                            "The tuples a worker below which auto adds no stage to bound the load,"
                                    + " unless statistics show that the join grows. With 0, the bound holds at any size.");

    /** Whether scans drop their dangling tuples by the keys of smaller relations. */
    public static final ConfigOption<Boolean> RUNTIME_FILTERS =
            ConfigOptions.key("mpc.runtime-filters")
                    .booleanType()
                    .noDefaultValue()
                    .withDescription(
                            "Whether scans drop their dangling tuples by the keys of smaller"
                                    + " relations. By default they do where the sizes let that pay.");

    private MpcOptions() {}
}
