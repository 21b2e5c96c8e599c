package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.function.LongPredicate;
import org.apache.flink.annotation.Internal;

/** One tuple from each of some equal stretches of a worker's tuples, for splitters. */
@Internal
public final class StratifiedSample {
    private StratifiedSample() {}

    /**
     * Gives the samples, each followed by its identity and the number of tuples that it stands for.
     * They are never more than a p-th of the tuples, so that all workers can be sent all samples.
     */
    public static void take(Worker worker, Table table, int wanted, PageSink sink) {
        long rows = worker.read(table).rows();
        long stretch = Math.max(worker.count(), (rows + wanted - 1) / wanted);
        LongPredicate chosen =
                identity -> {
                    long position = identity / worker.count();
                    long start = position - position % stretch;
                    long random = Hashes.mix(start * worker.count() + worker.index() + 1);
                    return position
                            == start + Math.floorMod(random, Math.min(stretch, rows - start));
                };
        RowNumbers.forEach(
                worker,
                table,
                page -> {
                    Column identities = page.column(page.width() - 1);
                    Page taken = page.filter(row -> chosen.test(identities.word(row)));
                    Column weights = new Column();
                    for (int row = 0; row < taken.rows(); row++) {
                        long position = taken.column(page.width() - 1).word(row) / worker.count();
                        weights.addWord(Math.min(stretch, rows - (position - position % stretch)));
                    }
                    sink.add(taken.with(weights));
                });
    }
}
