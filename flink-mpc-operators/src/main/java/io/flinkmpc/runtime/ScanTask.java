package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.CpuClock;
import io.flinkmpc.rounds.Exchange;
import io.flinkmpc.rounds.Feed;
import io.flinkmpc.rounds.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.RuntimeContext;

/**
 * One subtask's scan of an input, whichever Flink API runs it.
 *
 * @param <T> the type of the records
 */
@Internal
public final class ScanTask<T> {
    private final Deployment deployment;
    private final RuntimeContext context;
    private final Exchange exchange;
    private final PageReader.Reading<T> reading;
    private final List<Feed> feeds = new ArrayList<>();

    /** Takes the number of tasks that share the heap. */
    public ScanTask(
            Deployment deployment,
            PageReader<T> reader,
            TaskContext task,
            RuntimeContext context,
            int slots,
            ObjIntConsumer<Block> outputs) {
        this.deployment = deployment;
        this.context = context;
        this.exchange = new Exchange(deployment.stageOf(reader), outputs);
        Plan plan = deployment.program().plan();
        int senders = context.getTaskInfo().getNumberOfParallelSubtasks();
        // The scans of all inputs can be chained to one source.
        long budget = HeapBudget.of(deployment.heapBudget(), slots) / plan.inputs();
        this.reading =
                reader.open(
                        task,
                        input -> {
                            Feed feed = plan.feed(input, task.index(), senders, budget, exchange);
                            feeds.add(feed);
                            return feed;
                        });
        CpuClock.lap();
    }

    public void read(T record) throws Exception {
        reading.read(record);
    }

    /** Sends what is left and publishes the counts. */
    public void finish() {
        TallyAccumulator.publish(
                deployment.accumulator(), Tally.of(reading.finish(), feeds), context);
        if (context.getTaskInfo().getIndexOfThisSubtask() == 0) {
            IntStream.range(0, deployment.workers()).forEach(exchange::call);
        }
    }
}
