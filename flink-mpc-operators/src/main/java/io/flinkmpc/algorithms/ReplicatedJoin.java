package io.flinkmpc.algorithms;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.ResultCounts;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.flink.annotation.Internal;

/**
 * An acyclic join in one round, for few workers: each gets all tuples, and enumerates a p-th of the
 * results.
 *
 * <p>All workers count the results of each tuple, and so agree on a relation in which no tuple has
 * many. Each then joins its own random part of that one with the whole of the others.
 */
@Internal
public final class ReplicatedJoin {
    /**
     * Tuples with this part of a worker's results or less are spread evenly enough. No round count
     * meets it.
     */
    private static final double HARMLESS_TUPLE = 1 / (10 * Math.PI);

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
                            ResultCounts counts = new ResultCounts(shape, stores);
                            worker.facts().foresee(counts.total());
                            int cut = counts.lightest(HARMLESS_TUPLE / worker.count());
                            stores.set(cut, ownPart(stores.get(cut), worker));
                            Joins.run(shape, stores, destination, worker);
                        });
    }

    /** Every worker reads a broadcast in the same order, so a tuple's number names its worker. */
    private static PageStore ownPart(PageStore all, Worker worker) {
        LongPredicate isOwn =
                position -> Hashes.bucket(Hashes.mix(position), worker.count()) == worker.index();
        return PageStore.of(
                worker.workspace(),
                all.width(),
                sink ->
                        all.forEachWithPosition(
                                (page, first) ->
                                        sink.add(page.filter(row -> isOwn.test(first + row)))));
    }
}
