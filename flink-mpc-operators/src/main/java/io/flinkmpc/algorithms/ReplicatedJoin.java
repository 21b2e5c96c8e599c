package io.flinkmpc.algorithms;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.ResultCounts;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * An acyclic join in one round, for few workers: each gets all tuples, and lists a p-th of the
 * results.
 *
 * <p>All workers count the results of each tuple, and so agree on a relation in which no tuple has
 * many. Each then joins its own random part of that one with the whole of the others.
 */
@Internal
public final class ReplicatedJoin {
    /** Tuples with this part of a worker's results or less are dealt out evenly enough. */
    private static final double HARMLESS_TUPLE = 1 / (10 * Math.PI);

    /**
     * Another relation has to be this much better. Counts past 2^53 are rounded, so no limit is a
     * ratio that equal or round counts could meet, and workers cannot disagree.
     */
    private static final double CLEARLY_BETTER = Math.PI / 4;

    private ReplicatedJoin() {}

    public static void join(Joins joins, List<Relation> relations, Destination destination) {
        List<Relation> copies =
                relations.stream().map(relation -> relation.broadcast(joins.plan())).toList();
        JoinShape shape = joins.shape(copies, destination.columns());
        joins.plan()
                .growingStep(
                        "join a part of the results",
                        Relation.tables(copies),
                        List.of(destination.table()),
                        worker -> {
                            List<PageStore> stores =
                                    new ArrayList<>(
                                            Relation.tables(copies).stream()
                                                    .map(worker::read)
                                                    .toList());
                            int cut = lightest(shape, stores, worker);
                            stores.set(cut, ownPart(stores.get(cut), worker));
                            Joins.run(shape, stores, destination, worker);
                        });
    }

    /** The relation to cut. The larger are tried first, since cutting them spares more indexing. */
    private static int lightest(JoinShape shape, List<PageStore> stores, Worker worker) {
        ResultCounts counts = new ResultCounts(shape, stores);
        List<Integer> largestFirst =
                IntStream.range(0, stores.size())
                        .boxed()
                        .sorted(Comparator.comparingLong(index -> -stores.get(index).rows()))
                        .toList();
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int relation : largestFirst) {
            DoubleSummaryStatistics weights = counts.ofTuples(relation);
            if (weights.getMax() < CLEARLY_BETTER * least) {
                best = relation;
                least = weights.getMax();
            }
            if (least <= Math.max(1, HARMLESS_TUPLE * weights.getSum() / worker.count())) {
                worker.facts().foresee(weights.getSum());
                break;
            }
        }
        return best;
    }

    /** Every worker reads a broadcast in the same order, so a tuple's number names its worker. */
    private static PageStore ownPart(PageStore all, Worker worker) {
        PageStore own = new PageStore(worker.workspace(), all.width());
        PageSink appender = own.appender();
        long[] before = {0};
        all.forEach(
                page -> {
                    long first = before[0];
                    appender.add(
                            page.filter(
                                    row ->
                                            Hashes.bucket(Hashes.mix(first + row), worker.count())
                                                    == worker.index()));
                    before[0] += page.rows();
                });
        appender.flush();
        return own;
    }
}
