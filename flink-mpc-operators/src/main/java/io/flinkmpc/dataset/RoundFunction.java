package io.flinkmpc.dataset;

import io.flinkmpc.MpcOptions;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.runtime.Deployment;
import io.flinkmpc.runtime.HeapBudget;
import io.flinkmpc.runtime.RoundOutput;
import io.flinkmpc.runtime.RoundTask;
import io.flinkmpc.runtime.SegmentPool;
import io.flinkmpc.runtime.SpillingWorkspace;
import io.flinkmpc.runtime.TaskContext;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.util.Collector;

/**
 * One round. A function gets no managed memory, so it keeps pages in a bounded part of the heap.
 *
 * @param <T> blocks, or in the last round the rows of the result
 */
final class RoundFunction<T> extends PartitionFunction<Block, T> {
    private static final long serialVersionUID = 1L;

    /**
     * Exchanges are pipelined: a round receives while the one before it works, in the same slot.
     */
    private static final int ROUNDS_AT_ONCE = 2;

    private final Deployment deployment;
    private final int round;
    private final RoundOutput<T> output;
    private final Configuration settings = new Configuration();

    RoundFunction(Deployment deployment, int round, RoundOutput<T> output, Configuration options) {
        this.deployment = deployment;
        this.round = round;
        this.output = output;
        keep(options, CoreOptions.TMP_DIRS);
        keep(options, TaskManagerOptions.NUM_TASK_SLOTS);
        keep(options, MpcOptions.DATASET_MEMORY);
    }

    private <V> void keep(Configuration options, ConfigOption<V> option) {
        options.getOptional(option).ifPresent(value -> settings.set(option, value));
    }

    @Override
    public void mapPartition(Iterable<Block> blocks, Collector<T> out) throws IOException {
        TaskContext task = taskContext();
        try (SpillingWorkspace workspace = openWorkspace(task)) {
            Consumer<Block> next = output.exchange(out);
            RoundTask work =
                    new RoundTask(
                            deployment,
                            round,
                            getRuntimeContext(),
                            workspace,
                            (block, later) -> next.accept(block),
                            output.results(task, out));
            blocks.forEach(work::accept);
            work.finish();
        }
    }

    /**
     * A function cannot see its TaskManager, so it reads the same file, then the job's settings.
     */
    private SpillingWorkspace openWorkspace(TaskContext task) {
        Configuration known = GlobalConfiguration.loadConfiguration();
        known.addAll(settings);
        int slots =
                known.getOptional(TaskManagerOptions.NUM_TASK_SLOTS)
                        .filter(count -> count > 0)
                        .orElse(deployment.workers());
        long budget = HeapBudget.of(deployment.heapBudget(), ROUNDS_AT_ONCE * slots);
        long memory =
                known.getOptional(MpcOptions.DATASET_MEMORY)
                        .map(MemorySize::getBytes)
                        .orElse(budget);
        File[] folders =
                Arrays.stream(ConfigurationUtils.parseTempDirectories(known))
                        .map(File::new)
                        .toArray(File[]::new);
        return new SpillingWorkspace(task, SegmentPool.onHeap(memory), folders, budget);
    }
}
