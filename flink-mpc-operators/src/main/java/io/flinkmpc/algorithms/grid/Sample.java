package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Some of one task's tuples of a relation.
 *
 * @param tuples their join attributes
 * @param counts the number of tuples that each one drawn stands for
 * @param weights the number of results that each stands for; 0 where tuples have no weights
 */
record Sample(Page tuples, Column counts, Column weights) {
    /** Fewer tuples are drawn where they are so wide that they would take more than this. */
    static final int MOST_BYTES = 8 << 20;

    /** Draws half of the sample by weight, so that no tuple with many results is missed. */
    static Sample byWeight(Worker worker, Relation relation, List<String> columns, double wanted) {
        Sample sample = new Sample(new Page(columns.size()), new Column(), new Column());
        PageStore store = worker.read(relation.table());
        double size =
                Math.min(
                        wanted,
                        (double) MOST_BYTES * store.rows() / Math.max(1, store.footprint()));
        int weight = relation.position(SemiJoinReduction.WEIGHT);
        double total = relation.sum(worker, SemiJoinReduction.WEIGHT);
        int[] kept = relation.keyPositions(columns);
        SplittableRandom random = random(relation, worker);
        store.forEach(
                page -> {
                    Page own = page.select(kept);
                    for (int row = 0; row < page.rows(); row++) {
                        double results = page.column(weight).real(row);
                        double chance =
                                Math.min(1, size / 2 * (1.0 / store.rows() + results / total));
                        if (random.nextDouble() < chance) {
                            sample.tuples.addRow(own, row);
                            sample.counts.addReal(1 / chance);
                            sample.weights.addReal(results / chance);
                        }
                    }
                });
        return sample;
    }

    static SplittableRandom random(Relation relation, Sender sender) {
        return new SplittableRandom(
                Hashes.mix((long) relation.table().id() << 32 | sender.index()));
    }
}
