package io.flinkmpc.dataset;

import io.flinkmpc.runtime.TaskContext;
import org.apache.flink.api.common.functions.RichMapPartitionFunction;

/**
 * A function over all the records of one subtask.
 *
 * @param <I> the type of its input
 * @param <O> the type of its output
 */
abstract class PartitionFunction<I, O> extends RichMapPartitionFunction<I, O> {
    private static final long serialVersionUID = 1L;

    /** Flink tells a function of its cancellation only by interrupting its thread. */
    final TaskContext taskContext() {
        return new TaskContext(
                getRuntimeContext().getTaskInfo().getIndexOfThisSubtask(),
                getRuntimeContext().isObjectReuseEnabled(),
                Thread.currentThread()::isInterrupted);
    }
}
