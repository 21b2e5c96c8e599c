package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.runs.RunSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;

/**
 * A peer's figure over ours.
 *
 * @param atLeast whether the true factor is higher, because the peer was stopped at the cap
 */
record Speedup(double factor, boolean atLeast) {

    /** Against the best of the peers that have figures; absent unless ours finished. */
    static Optional<Speedup> of(RunSet ours, List<RunSet> peers, ToLongFunction<Run> figure) {
        if (!ours.is(Outcome.FINISHED)) {
            return Optional.empty();
        }
        double own = ours.median(figure);
        return least(
                peers.stream()
                        .filter(RunSet::hasFigures)
                        .map(
                                peer ->
                                        new Speedup(
                                                peer.median(figure) / own, peer.is(Outcome.CAPPED)))
                        .toList());
    }

    private static Optional<Speedup> least(List<Speedup> speedups) {
        return speedups.stream()
                .min(Comparator.comparingDouble(Speedup::factor).thenComparing(Speedup::atLeast));
    }

    static Optional<Speedup> geometricMean(List<Speedup> speedups) {
        boolean atLeast = speedups.stream().anyMatch(Speedup::atLeast);
        return speedups.stream().mapToDouble(one -> Math.log(one.factor)).average().stream()
                .mapToObj(mean -> new Speedup(Math.exp(mean), atLeast))
                .findFirst();
    }

    static String text(Optional<Speedup> speedup) {
        return speedup.map(Speedup::toString).orElse(MarkdownTable.ABSENT);
    }

    @Override
    public String toString() {
        return (atLeast ? "> " : "") + Figures.significant(factor) + "×";
    }
}
