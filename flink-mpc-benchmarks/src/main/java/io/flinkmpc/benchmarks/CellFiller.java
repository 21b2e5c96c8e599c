package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.runs.Cell;
import io.flinkmpc.benchmarks.runs.ResultsFile;
import io.flinkmpc.benchmarks.runs.Run;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** Brings cells of a results file up to a number of runs, and remembers whether any went wrong. */
final class CellFiller {
    private final ResultsFile<Run> results;
    private final int runs;
    private final boolean redo;
    private boolean failed;

    CellFiller(ResultsFile<Run> results, int runs, boolean redo) {
        if (runs < 1) {
            throw new IllegalArgumentException("--runs must be at least 1");
        }
        this.results = results;
        this.runs = runs;
        this.redo = redo;
    }

    /**
     * Makes the runs that a cell lacks.
     *
     * @param capMillis an earlier run that was stopped sooner than this is made again
     */
    void fill(String workload, String engine, long capMillis, Callable<Run> measure)
            throws Exception {
        Cell cell = Cell.of(results.read(), workload, engine);
        if (redo || cell.isStale(capMillis)) {
            cell = new Cell(List.of());
        }
        while (cell.needsRun(runs)) {
            Run run = measure.call();
            boolean first = cell.runs().isEmpty();
            results.add(run, old -> first && old.isOf(workload, engine));
            cell = Cell.of(results.read(), workload, engine);
            failed |= !cell.hasFigures();
            System.err.printf(
                    Locale.ROOT,
                    "%-22s %-21s %-8s job %6.2f s  process %6.2f s  %5d MiB  %s%n",
                    workload,
                    engine,
                    run.outcome().name().toLowerCase(Locale.ROOT),
                    run.jobMillis() / 1e3,
                    run.processMillis() / 1e3,
                    run.peakBytes() >> 20,
                    run.taskLoad() == null ? "" : run.taskLoad());
        }
    }

    int exitStatus() {
        return failed ? 1 : 0;
    }
}
