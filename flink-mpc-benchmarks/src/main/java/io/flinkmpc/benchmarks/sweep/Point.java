package io.flinkmpc.benchmarks.sweep;

/**
 * The load of one algorithm on one instance.
 *
 * @param onFlink whether a Flink job gave it, and not the in-process runner
 */
public record Point(
        Family family,
        int tau,
        int workers,
        String algorithm,
        boolean onFlink,
        long in,
        long out,
        long peakLoad) {

    /** OUT / IN. */
    public double growth() {
        return (double) out / in;
    }

    /** The peak load over IN/p, which is what merely reading the input costs. */
    public double relativeLoad() {
        return (double) peakLoad * workers / in;
    }

    /** Whether the other point has the same family and p. */
    public boolean sharesPanelWith(Point other) {
        return family == other.family && workers == other.workers;
    }
}
