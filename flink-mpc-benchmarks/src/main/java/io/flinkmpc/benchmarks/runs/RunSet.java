package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.runs.Run.Outcome;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;

/** The runs of one engine on one workload in one setup; there may be none. */
public record RunSet(List<Run> runs) {

    public RunSet {
        runs = List.copyOf(runs);
    }

    /** Picks a cell out of all runs. */
    public static RunSet of(List<Run> all, String workload, String engine, Setup setup) {
        return new RunSet(all.stream().filter(run -> run.isOf(workload, engine, setup)).toList());
    }

    /** Whether there are runs and this is the worst that happened to one. */
    public boolean is(Outcome outcome) {
        return runs.stream()
                .map(Run::outcome)
                .max(Comparator.naturalOrder())
                .filter(outcome::equals)
                .isPresent();
    }

    /** Whether the cell has figures: exact ones, or lower bounds if a run passed the cap. */
    public boolean hasFigures() {
        return is(Outcome.FINISHED) || is(Outcome.CAPPED);
    }

    /** The median of a figure over the runs. */
    public double median(ToLongFunction<Run> figure) {
        long[] sorted = runs.stream().mapToLong(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2.0;
    }

    /** Whether to start again: a run went wrong, or was stopped earlier than it would be now. */
    public boolean isStale(long capMillis) {
        return is(Outcome.FAILED)
                || is(Outcome.WRONG)
                || runs.stream()
                        .anyMatch(
                                run ->
                                        run.outcome() == Outcome.CAPPED
                                                && run.jobMillis() < capMillis);
    }

    /** Whether another run is due. Only runs that finish are repeated. */
    public boolean needsRun(int wanted) {
        return runs.isEmpty() || (is(Outcome.FINISHED) && runs.size() < wanted);
    }
}
