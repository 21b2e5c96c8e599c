package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A seeded sample of one worker's tuples of a relation. Where tuples have weights, half of the
 * sample is drawn by weight, so that no tuple with many results is missed.
 */
final class Sample {
    /** Fewer tuples are drawn where they are so wide that they would take more than this. */
    private static final int MOST_BYTES = 8 << 20;

    private final Page tuples;
    private final Column counts = new Column();
    private final Column weights = new Column();

    Sample(Worker worker, Relation relation, List<String> columns, double wanted) {
        tuples = new Page(columns.size());
        PageStore store = worker.read(relation.table());
        double size =
                Math.min(
                        wanted,
                        (double) MOST_BYTES * store.rows() / Math.max(1, store.footprint()));
        int weight = relation.columns().indexOf(CountingSweep.WEIGHT);
        double total = weight < 0 ? 0 : relation.sum(worker, CountingSweep.WEIGHT);
        double base = size / store.rows() / (weight < 0 ? 1 : 2);
        int[] kept = relation.positions(columns);
        SplittableRandom random =
                new SplittableRandom((long) relation.table().id() << 32 | worker.index());
        store.forEach(
                page -> {
                    Page own = page.select(kept);
                    for (int row = 0; row < page.rows(); row++) {
                        double results = weight < 0 ? 0 : page.column(weight).real(row);
                        double chance =
                                Math.min(1, weight < 0 ? base : base + size / 2 * results / total);
                        if (random.nextDouble() < chance) {
                            tuples.addRow(own, row);
                            counts.addReal(1 / chance);
                            weights.addReal(results / chance);
                        }
                    }
                });
    }

    Page tuples() {
        return tuples;
    }

    /** The number of tuples that each one drawn stands for. */
    Column counts() {
        return counts;
    }

    /** The number of results that each one drawn stands for; 0 where tuples have no weights. */
    Column weights() {
        return weights;
    }
}
