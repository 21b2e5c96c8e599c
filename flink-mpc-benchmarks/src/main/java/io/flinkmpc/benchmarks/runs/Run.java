package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.TaskLoad;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * One measured query: a line of a results file.
 *
 * @param jobMillis the query's time, or the cap if it passed that
 * @param processMillis 0 in a shared process, as is {@code peakBytes}
 * @param leftToFlink whether flink-mpc handed one of the query's joins to Flink
 * @param machine processor, memory and Java
 * @param overrides the settings that were changed on the command line
 * @param taskLoad only of runs that count records
 */
public record Run(
        String workload,
        String engine,
        Setup setup,
        Outcome outcome,
        long jobMillis,
        long processMillis,
        long peakBytes,
        boolean leftToFlink,
        String machine,
        Map<String, String> overrides,
        @Nullable TaskLoad taskLoad) {

    /** How a run ended, from best to worst. */
    public enum Outcome {
        /** In time, with the expected answer. */
        FINISHED,
        CAPPED,
        FAILED,
        WRONG
    }

    public Run {
        // A line of a results file may lack the field.
        if (setup == null) {
            setup = taskLoad == null ? Setup.SMALLEST : new Setup(taskLoad.tasks(), false);
        }
        overrides = Map.copyOf(overrides);
    }

    /** Whether this run belongs to a cell of a table. */
    public boolean isOf(String otherWorkload, String otherEngine, Setup otherSetup) {
        return workload.equals(otherWorkload)
                && engine.equals(otherEngine)
                && setup.equals(otherSetup);
    }
}
