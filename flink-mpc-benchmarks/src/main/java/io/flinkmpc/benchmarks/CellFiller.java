package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.runs.ResultsFile;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.RunSet;
import io.flinkmpc.benchmarks.runs.Setup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Brings cells of a results file up to a number of runs, and remembers whether any went wrong. */
final class CellFiller {
    private final ResultsFile<Run> results;
    private final int runs;
    private final boolean redo;
    private boolean failed;

    /** Measures workloads in one process. */
    interface Measure {
        /** The runs of the first workloads: at least one, and all unless the process ends early. */
        List<Run> inOneProcess(List<String> workloads) throws Exception;
    }

    CellFiller(ResultsFile<Run> results, int runs, boolean redo) {
        if (runs < 1) {
            throw new IllegalArgumentException("--runs must be at least 1");
        }
        this.results = results;
        this.runs = runs;
        this.redo = redo;
    }

    /**
     * Makes the runs that an engine's cells lack, in passes over the workloads.
     *
     * @param capMillis by workload, in the order to run them; an earlier run that was stopped
     *     sooner than its cap is made again
     */
    void fill(Map<String, Long> capMillis, String engine, Setup setup, Measure measure)
            throws Exception {
        Set<String> outdated = new HashSet<>();
        for (Map.Entry<String, Long> cap : capMillis.entrySet()) {
            if (redo || cell(cap.getKey(), engine, setup).isStale(cap.getValue())) {
                outdated.add(cap.getKey());
            }
        }
        for (int pass = 0; pass < runs; pass++) {
            List<String> due = new ArrayList<>();
            for (String workload : capMillis.keySet()) {
                if (outdated.contains(workload) || cell(workload, engine, setup).needsRun(runs)) {
                    due.add(workload);
                }
            }
            while (!due.isEmpty()) {
                for (Run run : measure.inOneProcess(List.copyOf(due))) {
                    due.remove(run.workload());
                    keep(run, outdated.remove(run.workload()));
                }
            }
        }
    }

    int exitStatus() {
        return failed ? 1 : 0;
    }

    private RunSet cell(String workload, String engine, Setup setup) throws IOException {
        return RunSet.of(results.read(), workload, engine, setup);
    }

    private void keep(Run run, boolean replaces) throws IOException {
        results.add(run, old -> replaces && old.isOf(run.workload(), run.engine(), run.setup()));
        failed |= !cell(run.workload(), run.engine(), run.setup()).hasFigures();
        StringBuilder line =
                new StringBuilder(
                        String.format(
                                Locale.ROOT,
                                "%-24s %-21s p = %-4d %-8s job %6.2f s",
                                run.workload(),
                                run.engine(),
                                run.setup().workers(),
                                run.outcome().name().toLowerCase(Locale.ROOT),
                                run.jobMillis() / 1e3));
        if (!run.setup().sharedProcess()) {
            line.append(
                    String.format(
                            Locale.ROOT,
                            "  process %6.2f s  %5d MiB",
                            run.processMillis() / 1e3,
                            run.peakBytes() >> 20));
        }
        line.append(run.leftToFlink() ? "  left a join to Flink" : "");
        System.err.println(line.append(run.taskLoad() == null ? "" : "  " + run.taskLoad()));
    }
}
