package io.flinkmpc.sql.dropin;

import io.flinkmpc.LoadReport;
import io.flinkmpc.report.HtmlReport;
import io.flinkmpc.sql.MpcSqlOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.JobListener;
import org.apache.flink.core.fs.FileSystem.WriteMode;
import org.apache.flink.core.fs.Path;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.api.config.TableConfigOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a job's load report when the job ends, and saves it if asked to. It never fails a job. */
final class ReportLog implements JobListener {
    private static final Logger LOG = LoggerFactory.getLogger(ReportLog.class);

    private final TableConfig config;
    private final Function<JobExecutionResult, Optional<LoadReport>> reports;
    private volatile boolean watching;
    private volatile boolean insert;
    private volatile CompletableFuture<Void> latest = CompletableFuture.completedFuture(null);

    ReportLog(TableConfig config, Function<JobExecutionResult, Optional<LoadReport>> reports) {
        this.config = config;
        this.reports = reports;
    }

    /** From now on jobs may have a report. Until then the cluster is asked for nothing. */
    void watch() {
        watching = true;
    }

    /** Says whether the statement that is being planned writes to a named table. */
    void expect(boolean isInsert) {
        insert = isInsert;
    }

    @Override
    public void onJobSubmitted(@Nullable JobClient job, @Nullable Throwable failure) {
        if (job == null || !watching) {
            return;
        }
        try {
            Optional<String> folder = config.getOptional(MpcSqlOptions.REPORT_DIR);
            CompletableFuture<Void> logged =
                    job.getJobExecutionResult()
                            .thenAcceptAsync(result -> log(result, folder), ReportLog::start);
            latest = logged;
            // Flink is about to wait for this job, and the process may end right after it.
            if (insert
                    && config.get(TableConfigOptions.TABLE_DML_SYNC)
                    && CallStack.has("executeInternal")) {
                logged.get();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | RuntimeException e) {
            // The job failed, as Flink will say, or it came through the web UI and cannot be asked.
            LOG.debug("Job {} has no load report", job.getJobID(), e);
        }
    }

    @Override
    public void onJobExecuted(@Nullable JobExecutionResult result, @Nullable Throwable failure) {}

    /** Waits until the report of the latest job is written. */
    void await() {
        latest.exceptionally(jobFailed -> null).join();
    }

    /** A program that ends with its job still waits for this thread. */
    private static void start(Runnable writing) {
        Thread thread = new Thread(writing, "flink-mpc report");
        thread.setDaemon(false);
        thread.start();
    }

    private void log(JobExecutionResult job, Optional<String> folder) {
        Optional<LoadReport> found = reports.apply(job);
        if (found.isEmpty()) {
            return;
        }
        LoadReport report = found.get();
        LOG.info(
                "flink-mpc ran {} in job {}: p = {}, rounds = {}, in = {}, out = {}, peak load = {}. {}",
                report.algorithm(),
                job.getJobID(),
                report.workers(),
                report.rounds().size(),
                report.in(),
                report.out(),
                report.peakLoad(),
                String.join(" ", report.summary()));
        if (folder.isPresent()) {
            save(
                    folder.get(),
                    job.getJobID() + ".html",
                    () -> HtmlReport.render("Flink job " + job.getJobID(), report));
            save(folder.get(), job.getJobID() + ".json", report::toJson);
        }
    }

    private static void save(String folder, String name, Supplier<String> text) {
        try {
            Path file = new Path(folder, name);
            try (OutputStream out = file.getFileSystem().create(file, WriteMode.OVERWRITE)) {
                out.write(text.get().getBytes(StandardCharsets.UTF_8));
            }
        } catch (IOException | IllegalArgumentException e) {
            LOG.warn("Cannot write the load report {} to {}: {}", name, folder, e.toString());
        }
    }
}
