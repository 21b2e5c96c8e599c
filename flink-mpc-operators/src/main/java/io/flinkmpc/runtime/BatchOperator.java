package io.flinkmpc.runtime;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.StreamTask;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * An operator that may hold its output back until its input ends, and so has no event time.
 *
 * @param <I> the type of its input
 * @param <O> the type of its output
 */
abstract class BatchOperator<I, O> extends AbstractStreamOperator<O>
        implements OneInputStreamOperator<I, O>, BoundedOneInput {
    private static final long serialVersionUID = 1L;

    /** The output to the later of the two rounds that a stage may send to. */
    static final OutputTag<Block> FAR = new OutputTag<>("far", BlockType.INSTANCE);

    /**
     * In automatic mode, one unbounded source anywhere makes a streaming job. That keeps no
     * exchanged data, so after a restart a round would miss what it had received.
     */
    @Override
    public void open() throws Exception {
        super.open();
        if (isStreamingJob()) {
            throw new SuppressRestartsException(
                    new QueryException(
                            "The job runs in streaming mode, and flink-mpc needs batch mode. In"
                                    + " AUTOMATIC mode any unbounded source causes this: move it to"
                                    + " another job, and call"
                                    + " env.setRuntimeMode(RuntimeExecutionMode.BATCH)"));
        }
    }

    private boolean isStreamingJob() {
        try {
            return getContainingTask().getEnvironment().getJobType() == JobType.STREAMING;
        } catch (NoSuchMethodError beforeFlink120) {
            // Only a batch job has a timer service of its own.
            return getOperatorConfig().getTimerServiceProvider(getUserCodeClassloader()) == null;
        }
    }

    /** The tasks that share this JVM's heap. */
    final int slots() {
        Configuration cluster =
                getContainingTask().getEnvironment().getTaskManagerInfo().getConfiguration();
        return Math.max(1, cluster.get(TaskManagerOptions.NUM_TASK_SLOTS));
    }

    /**
     * Gives the blocks for a stage's first round to {@code near}, and the others to {@link #FAR}.
     */
    final ObjIntConsumer<Block> outputs(ExchangeRouting.Stage stage, Consumer<Block> near) {
        return (block, round) -> {
            if (round == stage.outputs().get(0)) {
                near.accept(block);
            } else {
                output.collect(FAR, new StreamRecord<>(block));
            }
        };
    }

    final TaskContext taskContext() {
        StreamTask<?, ?> task = getContainingTask();
        return new TaskContext(
                getRuntimeContext().getTaskInfo().getIndexOfThisSubtask(),
                getRuntimeContext().isObjectReuseEnabled(),
                task::isCanceled);
    }

    final Collector<O> collector() {
        return new TimestampedCollector<>(output);
    }

    /** A watermark would overtake the rows that are held back, and make them all late. */
    @Override
    public final void processWatermark(Watermark watermark) {}
}
