package io.flinkmpc.algorithms.grid;

import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;

/** All that decides a {@link Grid} beside its histograms. */
final class Blueprint implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Finer pieces of heavy values pack more evenly, and need more copies. */
    private static final int USUAL_FINENESS = 2;

    /** The tuples of each relation, and the bytes of one. */
    final double[] sizes;

    final double[] widths;
    final int[] shares;

    /** By dimension, the relation that splits its heavy values, where that is fixed. */
    final TreeMap<Integer, Integer> splitters;

    final int workers;
    final int fineness;

    Blueprint(
            double[] sizes,
            double[] widths,
            int[] shares,
            Map<Integer, Integer> splitters,
            int workers) {
        this(sizes, widths, shares, splitters, workers, USUAL_FINENESS);
    }

    private Blueprint(
            double[] sizes,
            double[] widths,
            int[] shares,
            Map<Integer, Integer> splitters,
            int workers,
            int fineness) {
        this.sizes = sizes;
        this.widths = widths;
        this.shares = shares;
        this.splitters = new TreeMap<>(splitters);
        this.workers = workers;
        this.fineness = fineness;
    }

    /** The same, with heavy values cut into pieces of half the size. */
    Blueprint finer() {
        return new Blueprint(sizes, widths, shares, splitters, workers, 2 * fineness);
    }
}
