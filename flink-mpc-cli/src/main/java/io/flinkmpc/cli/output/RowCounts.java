package io.flinkmpc.cli.output;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.apache.flink.api.common.JobExecutionResult;

/** How many rows the writers have been given. */
public final class RowCounts {
    private static final String ACCUMULATOR = "flink-mpc written by task ";
    private static final LongAdder IN_THIS_PROCESS = new LongAdder();

    private RowCounts() {}

    static String accumulator(int task) {
        return ACCUMULATOR + task;
    }

    static void addLive(long rows) {
        IN_THIS_PROCESS.add(rows);
    }

    /** A running total of the tasks in this process, for showing progress. */
    public static long live() {
        return IN_THIS_PROCESS.sum();
    }

    /** The rows of a finished job, by worker. */
    public static List<Long> byWorker(JobExecutionResult job, int workers) {
        List<Long> rows = new ArrayList<>(Collections.nCopies(workers, 0L));
        job.getAllAccumulatorResults()
                .forEach(
                        (name, count) -> {
                            if (name.startsWith(ACCUMULATOR)) {
                                int task = Integer.parseInt(name.substring(ACCUMULATOR.length()));
                                rows.set(task % workers, rows.get(task % workers) + (Long) count);
                            }
                        });
        return rows;
    }
}
