package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.AccessExecutionVertex;
import org.apache.flink.runtime.executiongraph.IOMetrics;

/**
 * One query with flink-mpc on and off, in the same process.
 *
 * @param runs of each side; its figures are the medians
 */
public record Comparison(String query, Side on, Side off, int runs, Rows rows)
        implements Serializable {
    /** How the rows of the two sides compare. */
    public enum Rows {
        SAME,
        DIFFERENT,
        /** Flink alone was stopped at the cap, so its figures are lower bounds. */
        CAPPED
    }

    /**
     * What a query took, from its text to its last row.
     *
     * @param cpuMillis of the whole process
     * @param bytes that tasks read from exchanges
     */
    public record Side(long cpuMillis, long jobMillis, long stages, long tasks, long bytes)
            implements Serializable {
        static Side of(long cpuMillis, long jobMillis, AccessExecutionGraph job) {
            long tasks = 0;
            long bytes = 0;
            for (AccessExecutionVertex task : job.getAllExecutionVertices()) {
                tasks++;
                IOMetrics metrics = task.getCurrentExecutionAttempt().getIOMetrics();
                bytes += metrics == null ? 0 : metrics.getNumBytesIn();
            }
            return new Side(cpuMillis, jobMillis, job.getAllVertices().size(), tasks, bytes);
        }

        static Side median(List<Side> runs) {
            ToLongFunction<ToLongFunction<Side>> median =
                    figure -> runs.stream().mapToLong(figure).sorted().toArray()[runs.size() / 2];
            return new Side(
                    median.applyAsLong(Side::cpuMillis),
                    median.applyAsLong(Side::jobMillis),
                    median.applyAsLong(Side::stages),
                    median.applyAsLong(Side::tasks),
                    median.applyAsLong(Side::bytes));
        }
    }

    /** A figure of Flink alone, divided by ours. */
    public double gain(ToLongFunction<Side> figure) {
        return (double) figure.applyAsLong(off) / Math.max(1, figure.applyAsLong(on));
    }
}
