package io.flinkmpc.benchmarks.sweep;

import io.flinkmpc.Algorithm;
import io.flinkmpc.core.instances.Instance;
import java.util.ArrayList;
import java.util.List;

/** The trials of the sweep. */
public final class Sweep {
    /** All that run line-3 joins. */
    public static final List<Algorithm> ALGORITHMS =
            List.of(
                    Algorithm.AUTO,
                    Algorithm.YANNAKAKIS,
                    Algorithm.OUTPUT_OPTIMAL,
                    Algorithm.WORST_CASE_OPTIMAL,
                    Algorithm.HYPERCUBE,
                    Algorithm.BINHC);

    private static final long IN = 600_000;
    private static final int MOST_WORKERS_ON_FLINK = 64;
    private static final int CHECKED_TAU = 4;

    /** Past these, the intermediate results of {@code yannakakis} outgrow one process. */
    private static final int LARGEST_TAU = 128;

    private static final int LARGEST_TWO_SIDED_TAU = 16;

    /** One algorithm on one instance. */
    public record Trial(Family family, int tau, int workers, Algorithm algorithm, boolean onFlink) {

        /** Whether a point is the result of this trial. */
        public boolean gave(Point point) {
            return equals(
                    new Trial(
                            point.family(),
                            point.tau(),
                            point.workers(),
                            Algorithm.parse(point.algorithm()),
                            point.onFlink()));
        }

        /** Runs the join to its end, and fails unless it gives as many rows as the instance has. */
        public Point run() throws Exception {
            Instance instance = family.instance(IN, tau);
            Loads.Counted counted =
                    onFlink
                            ? Loads.onFlink(instance, workers, algorithm)
                            : Loads.inProcess(instance, workers, algorithm);
            long out = instance.out().orElseThrow();
            if (counted.out() != out) {
                throw new IllegalStateException(
                        this + " gave " + counted.out() + " rows of " + out);
            }
            String label = algorithm.label();
            return new Point(
                    family, tau, workers, label, onFlink, instance.in(), out, counted.peakLoad());
        }
    }

    private Sweep() {}

    /** The trials for one p and one algorithm. They go well past OUT = p · IN, where τ² = 3p. */
    public static List<Trial> trials(int workers, Algorithm algorithm) {
        List<Trial> trials = new ArrayList<>();
        for (int tau = 1; tau <= LARGEST_TAU && (long) tau * tau <= 64L * workers; tau *= 2) {
            trials.add(new Trial(Family.RANDOM, tau, workers, algorithm, false));
            if (workers == MOST_WORKERS_ON_FLINK && tau <= LARGEST_TWO_SIDED_TAU) {
                trials.add(new Trial(Family.TWO_SIDED, tau, workers, algorithm, false));
            }
        }
        if (workers <= MOST_WORKERS_ON_FLINK) {
            trials.add(checked(workers, algorithm, true));
        }
        return trials;
    }

    /** The trial that runs both in process and on Flink. */
    public static Trial checked(int workers, Algorithm algorithm, boolean onFlink) {
        return new Trial(Family.RANDOM, CHECKED_TAU, workers, algorithm, onFlink);
    }
}
