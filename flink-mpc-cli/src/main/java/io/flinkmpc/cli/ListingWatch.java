package io.flinkmpc.cli;

import io.flinkmpc.cli.query.ListedJoin;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;

/** Says, while a job runs, that it has counted over a billion rows for a join that it must list. */
final class ListingWatch implements AutoCloseable {
    private static final double MANY_ROWS = 1e9;
    private static final int POLL_MILLIS = 1000;

    private final List<ListedJoin> unmentioned;
    private final Consumer<String> notes;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(
                    new ExecutorThreadFactory("flink-mpc listing watch"));

    ListingWatch(List<ListedJoin> joins, Consumer<String> notes) {
        this.unmentioned = new ArrayList<>(joins);
        this.notes = notes;
    }

    /** Follows a job until this watch is closed. */
    @SuppressWarnings("FutureReturnValueIgnored") // Closing stops the timer.
    void follow(JobClient job) {
        timer.scheduleWithFixedDelay(
                () -> poll(job), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void poll(JobClient job) {
        if (unmentioned.isEmpty()) {
            return;
        }
        try {
            check(job.getAccumulators().get());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | IllegalStateException e) {
            // The job has not started or has just ended, and whoever waits for it hears how.
        }
    }

    /** Mentions each join once at most. */
    private void check(Map<String, Object> accumulators) {
        for (ListedJoin join : List.copyOf(unmentioned)) {
            double rows = join.countedRows().applyAsDouble(accumulators);
            if (rows > MANY_ROWS && unmentioned.remove(join)) {
                notes.accept(
                        String.format(
                                Locale.ROOT,
                                "Join %s has about %,.1f billion rows or more, and all are being listed: %s",
                                join.name(),
                                rows / MANY_ROWS,
                                join.reason()));
            }
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
