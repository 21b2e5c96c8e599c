package io.flinkmpc.primitives;

import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * Sums the equal tuples of each worker, with no exchange, where that pays. A key can remain more
 * than once, so this serves only a join whose result is grouped afterwards.
 */
@Internal
public final class LocalSums {
    /** About this many tuples are looked at to tell whether keys repeat. */
    private static final int SAMPLE = 1 << 14;

    /** Keys that seldom repeat get a table that stays in the cache, and still catches hot ones. */
    private static final long SMALL_TABLE = 256 << 10;

    private static final double SELDOM = 0.8;
    private static final long SEED = Long.MIN_VALUE;

    private LocalSums() {}

    /** Adds the step; its result has the key, then the sums. */
    public static Relation of(
            PlanBuilder plan, Relation relation, List<String> key, Map<Label, Annotation> sums) {
        Relation result = Relation.local(plan, Label.concat(key, List.copyOf(sums.keySet())));
        int[] columns = relation.positions(result.columns());
        List<Annotation> annotations = List.copyOf(sums.values());
        plan.step(
                "",
                List.of(relation.table()),
                List.of(result.table()),
                worker -> {
                    PageStore tuples = worker.read(relation.table());
                    long limit =
                            keysRepeat(tuples, relation.keyPositions(key))
                                    ? worker.workspace().budget()
                                    : SMALL_TABLE;
                    PageSink combiner =
                            new Combiner(
                                    key.size(), annotations, limit, worker.write(result.table()));
                    tuples.forEach(page -> combiner.add(page.select(columns)));
                    combiner.flush();
                });
        return result;
    }

    /**
     * Takes all the tuples of some keys, chosen by hash, so that repeats far apart are seen too.
     */
    private static boolean keysRepeat(PageStore tuples, int[] key) {
        int buckets = (int) (1 + tuples.rows() / SAMPLE);
        Set<Long> distinct = new HashSet<>();
        long[] taken = {0};
        tuples.forEach(
                page -> {
                    for (long hash : Hashes.of(page.select(key), SEED)) {
                        if (Hashes.bucket(hash, buckets) == 0) {
                            distinct.add(hash);
                            taken[0]++;
                        }
                    }
                });
        return distinct.size() <= SELDOM * taken[0];
    }
}
