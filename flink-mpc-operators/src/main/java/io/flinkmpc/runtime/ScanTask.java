package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.CpuClock;
import io.flinkmpc.rounds.Exchange;
import io.flinkmpc.rounds.Feed;
import io.flinkmpc.rounds.KeyTest;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.SideInputs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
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
    private final PageReader<T> reader;
    private final RuntimeContext context;
    private final Exchange exchange;
    private final PageReader.Reading<T> reading;
    private final @Nullable SideInputs sides;
    private final List<Feed> feeds = new ArrayList<>();
    private long skipped;

    /**
     * Starts the scan.
     *
     * @param slots the number of parts in which the heap is shared
     * @param sides all that other scans have sent it, or null outside a {@link SourceTask}
     */
    public ScanTask(
            Deployment deployment,
            PageReader<T> reader,
            TaskContext task,
            RuntimeContext context,
            int slots,
            ObjIntConsumer<Block> outputs,
            @Nullable SideInputs sides) {
        this.sides = sides;
        this.deployment = deployment;
        this.reader = reader;
        this.context = context;
        this.exchange = new Exchange(deployment.stageOf(reader), outputs);
        Plan plan = sides == null ? deployment.program().plan() : sides.plan();
        int senders = context.getTaskInfo().getNumberOfParallelSubtasks();
        // Outside a source task, the scans of all inputs can be chained to one operator.
        long budget =
                HeapBudget.of(deployment.heapBudget(), slots)
                        / (sides == null ? plan.inputs() : reader.inputs().size());
        Feed.Task sender = new Feed.Task(task.index(), senders, budget, sides);
        this.reading =
                reader.open(
                        task,
                        input -> {
                            Feed feed = plan.feed(input, sender, exchange);
                            feeds.add(feed);
                            return feed;
                        });
        CpuClock.lap();
    }

    public void read(T record) throws Exception {
        reading.read(record);
    }

    /**
     * Gives each test that a record must pass to matter, with the column of the stream that it
     * reads.
     */
    void forEachTest(ObjIntConsumer<KeyTest> action) {
        for (KeyTest test : feeds.size() == 1 ? feeds.get(0).tests() : List.<KeyTest>of()) {
            if (reader.sourceOf(test.column()) >= 0) {
                action.accept(test, reader.sourceOf(test.column()));
            }
        }
    }

    /** Counts a record that has failed one, in place of reading it. */
    void skip() {
        skipped++;
    }

    /** Sends what is left and publishes the counts. */
    public void finish() {
        int index = context.getTaskInfo().getIndexOfThisSubtask();
        Map<Integer, Tally.Input> sizes = new TreeMap<>(reading.finish());
        sizes.replaceAll(
                (input, size) ->
                        new Tally.Input(size.read() + skipped, size.kept() + skipped, size.keys()));
        feeds.forEach(feed -> feed.countSkipped(skipped));
        Tally tally = Tally.of(sizes, feeds);
        if (sides != null) {
            tally.add(Tally.of(index % deployment.workers(), sides));
        }
        TallyAccumulator.publish(deployment.accumulator(), tally, context);
        if (index == 0) {
            IntStream.range(0, deployment.workers()).forEach(exchange::call);
        }
    }
}
