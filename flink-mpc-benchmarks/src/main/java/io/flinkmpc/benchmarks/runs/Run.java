package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.TaskLoad;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * One measured process: a line of a results file.
 *
 * @param jobMillis the query's time, or the cap if it passed that
 * @param machine processor, memory and Java
 * @param overrides the settings that were changed on the command line
 * @param taskLoad only of runs that count records
 */
public record Run(
        String workload,
        String engine,
        Outcome outcome,
        long jobMillis,
        long processMillis,
        long peakBytes,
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
        overrides = Map.copyOf(overrides);
    }

    /** Whether this run belongs to a cell of the table. */
    public boolean isOf(String otherWorkload, String otherEngine) {
        return workload.equals(otherWorkload) && engine.equals(otherEngine);
    }
}
