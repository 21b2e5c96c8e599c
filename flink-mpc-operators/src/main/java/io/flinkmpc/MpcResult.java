package io.flinkmpc;

import io.flinkmpc.spi.ResultColumn;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * A result that is part of a job: its rows before the job runs, and its load report afterwards.
 *
 * @param <T> the type of the rows
 */
public final class MpcResult<T> {
    private final DataStream<T> rows;
    private final List<ResultColumn> columns;
    private final PlannedJob planned;

    MpcResult(DataStream<T> rows, List<ResultColumn> columns, PlannedJob planned) {
        this.rows = rows;
        this.columns = List.copyOf(columns);
        this.planned = planned;
    }

    /**
     * The rows, in no particular order. An operator or sink that is added to them has parallelism p
     * unless it is given another, and so takes the rows as they are produced.
     */
    public DataStream<T> rows() {
        return rows;
    }

    /** The names and SQL types of the columns. */
    @Internal
    public List<ResultColumn> columns() {
        return columns;
    }

    /**
     * Reads the load report from a finished job.
     *
     * @throws IllegalArgumentException if this result was not computed by that job
     */
    public LoadReport report(JobExecutionResult job) {
        return report(job.getAllAccumulatorResults(), job.getNetRuntime());
    }

    /** Reads the load report from a finished job's accumulators, such as a job client returns. */
    public LoadReport report(Map<String, Object> accumulators, long jobMillis) {
        return planned.report(accumulators, jobMillis);
    }

    /** About how many rows the join lists at least, by what a running job has counted so far. */
    @Internal
    public double countedRows(Map<String, Object> accumulators) {
        return planned.countedRows(accumulators);
    }
}
