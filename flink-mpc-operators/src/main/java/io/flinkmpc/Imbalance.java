package io.flinkmpc;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * How far the busiest worker is above the others, in tuples, rows or time. The summary and the
 * page's colours both go by this, so that they agree on what skew is.
 *
 * @param amounts by worker
 * @param negligible an excess over the mean that costs too little time to be called skew
 */
@Internal
public record Imbalance(List<Long> amounts, long negligible) {
    /** An overloaded worker has at least this many times the mean of the others. */
    private static final double TIMES_THE_OTHERS = 2;

    private static final long FEW_TUPLES = 10_000;

    /** The first worker of a JVM also pays for loading classes and for code not yet compiled. */
    private static final long SHORT_MILLIS = 3_000;

    /** In the tuples received. Statistics do not count, since one worker gathers them by design. */
    public static Imbalance ofTuples(LoadReport.Round round) {
        return new Imbalance(
                IntStream.range(0, round.received().size())
                        .mapToObj(
                                worker ->
                                        round.received().get(worker)
                                                - round.statistics().get(worker))
                        .toList(),
                FEW_TUPLES);
    }

    public static Imbalance ofTime(LoadReport.Round round) {
        return new Imbalance(round.cpuMillis(), SHORT_MILLIS);
    }

    public static Imbalance ofResults(LoadReport report) {
        return new Imbalance(report.emitted(), FEW_TUPLES);
    }

    public long most() {
        return amounts.stream().mapToLong(Long::longValue).max().orElse(0);
    }

    public long total() {
        return amounts.stream().mapToLong(Long::longValue).sum();
    }

    public double mean() {
        return (double) total() / Math.max(1, amounts.size());
    }

    /** The most over the mean; 1 if there is nothing. */
    public double ratio() {
        return total() == 0 ? 1 : (double) most() / mean();
    }

    /** Whether a worker had far more than its share. */
    public boolean overloads(int worker) {
        return isTooMuch(amounts.get(worker));
    }

    private boolean isTooMuch(long amount) {
        return amount >= negligible
                && (double) amount - mean() >= (double) negligible
                && (double) amount * (amounts.size() - 1)
                        >= TIMES_THE_OTHERS * (double) (total() - amount);
    }

    public boolean isSkewed() {
        return isTooMuch(most());
    }
}
