package io.flinkmpc.dataset;

import io.flinkmpc.LoadReport;
import io.flinkmpc.PlannedJob;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.java.DataSet;
import org.apache.flink.types.Row;

/** The result of a {@link DataSetJoin}: its rows before the job runs, and its report afterwards. */
@SuppressWarnings("deprecation") // All of the DataSet API is deprecated.
public final class DataSetResult {
    private final DataSet<Row> rows;
    private final PlannedJob job;

    DataSetResult(DataSet<Row> rows, PlannedJob job) {
        this.rows = rows;
        this.job = job;
    }

    /** The rows, in no particular order. */
    public DataSet<Row> rows() {
        return rows;
    }

    /**
     * Reads the load report from a finished job.
     *
     * @throws IllegalArgumentException if this result was not computed by that job
     */
    public LoadReport report(JobExecutionResult finished) {
        return job.report(finished.getAllAccumulatorResults(), finished.getNetRuntime());
    }
}
