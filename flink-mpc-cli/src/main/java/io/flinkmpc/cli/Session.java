package io.flinkmpc.cli;

import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.output.OutputTarget;
import io.flinkmpc.cli.output.RowCounts;
import io.flinkmpc.cli.query.ListedJoin;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.annotation.Nullable;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Runs jobs on a cluster, and leaves nothing behind: after success, failure or Ctrl-C. */
final class Session implements AutoCloseable {
    private static final int PROGRESS_MILLIS = 250;
    private static final int CANCEL_SECONDS = 5;

    private final Cluster cluster;
    private final Terminal terminal;
    private final Thread hook = new Thread(this::interrupt, "flink-mpc clean-up");
    private volatile OutputTarget destination = OutputTarget.NOWHERE;
    @Nullable private volatile JobClient running;

    Session(Cluster cluster, Terminal terminal) {
        this.cluster = cluster;
        this.terminal = terminal;
        if (!ClientCluster.isInCharge()) {
            Runtime.getRuntime().addShutdownHook(hook);
        }
    }

    Cluster cluster() {
        return cluster;
    }

    /** Runs a job whose rows go to a destination. The result is empty if the job is detached. */
    Optional<JobExecutionResult> run(
            StreamExecutionEnvironment job, String name, OutputTarget rows, List<ListedJoin> listed)
            throws Exception {
        boolean detached = !cluster.isAttached();
        JobClient client = start(job, name, rows, detached);
        return detached ? Optional.empty() : Optional.of(finish(client, rows, listed));
    }

    /** Submits a job. Unless it is left running, {@link #finish} must follow. */
    JobClient start(
            StreamExecutionEnvironment job, String name, OutputTarget rows, boolean leaveRunning)
            throws Exception {
        if (!leaveRunning) {
            destination = rows;
        }
        return job.executeAsync(name);
    }

    /** Sees a job to its end, which it hastens if the command ends first. */
    JobExecutionResult finish(JobClient client, OutputTarget rows, List<ListedJoin> listed)
            throws IOException, ExecutionException, InterruptedException {
        running = client;
        JobExecutionResult result;
        try (ListingWatch watch = new ListingWatch(listed, terminal::note)) {
            watch.follow(client);
            rows.receive();
            result = await(client);
        } catch (ExecutionException e) {
            rows.explain(e);
            throw e;
        }
        running = null;
        rows.complete();
        destination = OutputTarget.NOWHERE;
        rows.release();
        return result;
    }

    private JobExecutionResult await(JobClient client)
            throws ExecutionException, InterruptedException {
        CompletableFuture<JobExecutionResult> result = client.getJobExecutionResult();
        long start = System.nanoTime();
        long earlierRows = RowCounts.live();
        try {
            while (terminal.showsProgress()) {
                try {
                    return result.get(PROGRESS_MILLIS, TimeUnit.MILLISECONDS);
                } catch (TimeoutException e) {
                    showProgress(client, RowCounts.live() - earlierRows, start);
                }
            }
            return result.get();
        } finally {
            terminal.eraseProgress();
        }
    }

    private void showProgress(JobClient client, long rows, long start) {
        String time = String.format(Locale.ROOT, "%.1f s", (System.nanoTime() - start) / 1e9);
        if (cluster.scratch().isEmpty()) {
            terminal.progress(time + "  job " + client.getJobID());
        } else {
            cluster.runningStep(client)
                    .map(step -> String.format(Locale.ROOT, "%s  %,d rows  %s", time, rows, step))
                    .ifPresent(terminal::progress);
        }
    }

    private void interrupt() {
        terminal.stopProgress();
        release();
    }

    private synchronized void release() {
        JobClient client = running;
        running = null;
        if (client != null && cluster.scratch().isEmpty()) {
            // The job may have ended already, or the cluster may be gone. Neither matters now.
            CompletableFuture.completedFuture(client)
                    .thenCompose(JobClient::cancel)
                    .thenCompose(cancelled -> client.getJobExecutionResult())
                    .orTimeout(CANCEL_SECONDS, TimeUnit.SECONDS)
                    .handle((result, failure) -> client)
                    .join();
        }
        cluster.stop();
        destination.release();
    }

    @Override
    public void close() {
        release();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException e) {
            // The process is ending on a signal, and the failure that follows is no news.
            terminal.mute();
        }
    }
}
