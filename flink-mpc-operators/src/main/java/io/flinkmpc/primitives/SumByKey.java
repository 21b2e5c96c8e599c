package io.flinkmpc.primitives;

import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Table;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * Sum-by-key (Hu and Yi, section 2), in one round. Each worker sums its own tuples first and sends
 * the partial sums to each key's owner, so a key costs its owner p messages however frequent it is.
 * A worker with more keys than it combines at a time sends each once for every such batch.
 */
@Internal
public final class SumByKey {
    /** Local sums are sent once they fill this much; a larger table would only miss the cache. */
    private static final long MOST_TO_COMBINE = 32 << 20;

    static final long OWNER_SEED = 1;

    private final List<Annotation> annotations;
    private final Relation partial;
    private final int[] key;
    private final long seed;

    /**
     * Prepares a sum that any steps can add to through {@link #open}.
     *
     * @param sums the columns to sum, each with its semiring, in order
     */
    public SumByKey(PlanBuilder plan, List<String> key, Map<Label, Annotation> sums) {
        this(plan, key, sums, OWNER_SEED);
    }

    /** Prepares a sum whose owners are the {@link Hashes#buckets} of the keys under a seed. */
    public SumByKey(PlanBuilder plan, List<String> key, Map<Label, Annotation> sums, long seed) {
        this.seed = seed;
        this.annotations = List.copyOf(sums.values());
        this.partial =
                Relation.create(
                        plan, Label.concat(key, List.copyOf(sums.keySet())), Table.Route.SENT);
        this.key = partial.keyPositions(key);
    }

    /** One tuple for each key of a relation, at the key's owner: the key, then the sums. */
    public static Relation of(
            PlanBuilder plan, Relation relation, List<String> key, Map<Label, Annotation> sums) {
        SumByKey sum = new SumByKey(plan, key, sums);
        sum.add(plan, relation);
        return sum.finish(plan);
    }

    /**
     * For each key of a page, a number below {@code perOwner}·p; divided by that, it is the owner.
     */
    public static int[] buckets(Page keys, int workers, int perOwner) {
        return Hashes.buckets(keys, OWNER_SEED, workers * perOwner);
    }

    /** The hashes behind {@link #buckets}. */
    public static long[] hashes(Page keys) {
        return Hashes.of(keys, OWNER_SEED);
    }

    static int[] owners(Page keys, int workers) {
        return buckets(keys, workers, 1);
    }

    /** The bytes of tuples that a worker groups at a time before it sends them. */
    static long localLimit(Sender sender) {
        return Math.min(MOST_TO_COMBINE, sender.budget() / 2);
    }

    /** The partial sums on their way to the owners: the key, then the sums. */
    public Relation partial() {
        return partial;
    }

    /** Adds a step that adds a relation to the sum. */
    public void add(PlanBuilder plan, Relation relation) {
        int[] columns = relation.positions(partial.columns());
        plan.pipe(
                relation.table(),
                List.of(partial.table()),
                sender -> open(sender).after(page -> page.select(columns)));
    }

    /** A sink for a step that writes {@link #partial()}, which the step must flush. */
    public PageSink open(Sender sender) {
        return toOwners(sender, partial.table(), key.length, annotations, seed);
    }

    /** Sums rows that are a key and then its terms, and sends the sums to the keys' owners. */
    static PageSink toOwners(
            Sender sender, Table table, int keyWidth, List<Annotation> annotations, long seed) {
        Fanout owners = sender.send(table);
        PageSink send =
                page ->
                        owners.send(
                                page, Hashes.buckets(page.first(keyWidth), seed, sender.count()));
        return new Combiner(keyWidth, annotations, localLimit(sender), send);
    }

    /** Adds the owners' step, after all steps that add to the sum. */
    public Relation finish(PlanBuilder plan) {
        Relation sums = Relation.local(plan, partial.columns());
        plan.step(
                key.length == 0 ? "aggregate all rows" : "aggregate by " + partial.attributes(),
                List.of(partial.table()),
                List.of(sums.table()),
                worker ->
                        Combiner.group(
                                worker.read(partial.table()),
                                annotations,
                                worker.write(sums.table())));
        return sums;
    }
}
