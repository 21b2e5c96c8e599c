package io.flinkmpc.sql;

import io.flinkmpc.LoadReport;
import io.flinkmpc.sql.dropin.Installation;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.table.api.TableResult;

/**
 * The load reports of an environment's jobs, after {@link MpcSql#install}. It knows the last
 * {@value Installation#REMEMBERED_JOINS} joins that were planned.
 */
public final class LoadReports {
    private final Installation installation;

    LoadReports(Installation installation) {
        this.installation = installation;
    }

    /**
     * Waits for a statement's job, and reads its report. The job of a SELECT ends only when its
     * rows have been read, so read them first.
     *
     * @return empty if the statement ran no job, or Flink ran all of it
     * @throws ExecutionException if the job failed
     */
    public Optional<LoadReport> of(TableResult statement)
            throws ExecutionException, InterruptedException {
        Optional<JobClient> job = statement.getJobClient();
        return job.isEmpty() ? Optional.empty() : of(job.get().getJobExecutionResult().get());
    }

    /** Reads the report of a finished job. It is empty if Flink ran all of the job. */
    public Optional<LoadReport> of(JobExecutionResult job) {
        return installation.report(job);
    }
}
