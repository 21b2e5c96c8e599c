package io.flinkmpc.cli.query;

import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.flink.util.ExceptionUtils;

/** Plans SQL on a stack of its own, so that its limits do not depend on the JVM's settings. */
final class DeepStack {
    /** Only what is used is allocated. */
    private static final long BYTES = 256L << 20;

    private DeepStack() {}

    /** Waits for the work, and throws what it throws. */
    static <T> T call(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(null, task, "flink-mpc planner", BYTES);
        thread.setDaemon(true);
        thread.start();
        try {
            return task.get();
        } catch (InterruptedException e) {
            task.cancel(true);
            Thread.currentThread().interrupt();
            throw new CancellationException("Interrupted while planning");
        } catch (ExecutionException e) {
            ExceptionUtils.rethrow(e.getCause());
            throw new AssertionError(e);
        }
    }
}
