package io.flinkmpc.runtime;

import java.util.function.BooleanSupplier;
import org.apache.flink.annotation.Internal;
import org.apache.flink.runtime.execution.CancelTaskException;

/**
 * What code inside a task may know of it, whichever Flink API runs it.
 *
 * @param index the subtask's number, from 0
 * @param objectReuse whether the job lets operators reuse records
 * @param cancelled whether Flink has asked the task to stop
 */
@Internal
public record TaskContext(int index, boolean objectReuse, BooleanSupplier cancelled) {
    /** Ends the task if it was cancelled. */
    public void checkCancelled() {
        if (cancelled.getAsBoolean()) {
            throw new CancelTaskException();
        }
    }
}
