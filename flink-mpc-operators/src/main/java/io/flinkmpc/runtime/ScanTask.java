package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.Plan;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.util.Collector;

/**
 * One subtask's scan of an input, whichever Flink API runs it.
 *
 * @param <T> the type of the records
 */
@Internal
public final class ScanTask<T> {
    private final Deployment deployment;
    private final PageReader.Reading<T> reading;

    public ScanTask(
            Deployment deployment, PageReader<T> reader, TaskContext task, Collector<Block> out) {
        this.deployment = deployment;
        Plan plan = deployment.program().plan();
        this.reading = reader.open(task, input -> plan.feed(input, task.index(), out::collect));
    }

    public void read(T record) throws Exception {
        reading.read(record);
    }

    /** Sends what is left and publishes the counts. */
    public void finish(RuntimeContext context) {
        Tally.of(reading.finish()).publish(deployment.accumulator(), context);
    }
}
