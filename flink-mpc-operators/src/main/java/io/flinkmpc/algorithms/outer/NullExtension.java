package io.flinkmpc.algorithms.outer;

import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * Turns an outer join into an inner one. The side that may be missing gets a row of NULLs for each
 * key of the other side that it lacks, NULL among them. Every tuple of the other side then has a
 * match, and any join algorithm spreads and aggregates the unmatched ones like all others.
 *
 * <p>Only distinct keys travel, for one round, and that round is shared by all outer joins onto the
 * same relation. A key's owner decides alone whether it is missing, so an unmatched tuple has one
 * result however its key is split later.
 */
@Internal
public final class NullExtension {
    /** Several sets of keys are collected in one scan, and a small table catches the hot ones. */
    private static final long LARGEST_TABLE = 4 << 20;

    private final Joins joins;
    private final PlanBuilder plan;
    private final List<String> key;
    private final Map<Relation, Table> keysAtOwners = new HashMap<>();

    /** Prepares a join on a key. Two tuples must match exactly if their keys are encoded alike. */
    public NullExtension(Joins joins, List<String> key) {
        this.joins = joins;
        this.plan = joins.plan();
        this.key = key;
    }

    /**
     * The tuples of {@code optional}, and a row of NULLs for each other key of {@code preserved}.
     */
    public Relation of(Relation preserved, Relation optional, NullRow nulls) {
        Relation wanted = new Relation(keysOf(preserved), Label.attributes(key));
        Relation present = new Relation(keysOf(optional), Label.attributes(key));
        Relation extended = Relation.local(plan, optional.columns());
        plan.pipe(
                optional.table(),
                List.of(extended.table()),
                sender -> sender.write(extended.table()));

        plan.step(
                "find unmatched keys " + Label.onKey(key),
                List.of(wanted.table(), present.table()),
                List.of(extended.table()),
                worker -> addNullRows(wanted, present, nulls, extended, worker));
        return extended;
    }

    /**
     * The same with no round of its own, for a small relation: each worker has all of it, extended
     * for its own part of {@code preserved}. The two must be joined where they are.
     */
    public Relation byBroadcast(Relation preserved, Relation optional, NullRow nulls) {
        Relation everywhere = optional.broadcast(plan);
        Relation extended = Relation.local(plan, optional.columns());
        plan.step(
                "",
                List.of(preserved.table(), everywhere.table()),
                List.of(extended.table()),
                worker -> {
                    if (worker.read(preserved.table()).rows() > 0) {
                        worker.read(everywhere.table()).forEach(worker.write(extended.table()));
                        addNullRows(preserved, everywhere, nulls, extended, worker);
                    }
                });
        return extended;
    }

    /** The keys that are wanted and not present are the distinct keys of an anti join. */
    private void addNullRows(
            Relation wanted, Relation present, NullRow nulls, Relation extended, Worker worker) {
        Witnesses antiJoin = new Witnesses(key, false, null, List.of());
        int[] positions = wanted.keyPositions(key);
        PageStore missing =
                Combiner.collect(
                        worker.workspace(),
                        key.size(),
                        List.of(),
                        distinct ->
                                antiJoin.filter(
                                        worker.read(present.table()),
                                        present.keyPositions(key),
                                        worker.read(wanted.table()),
                                        wanted.columns(),
                                        page -> distinct.add(page.select(positions))));
        PageSink sink = worker.write(extended.table());
        missing.forEach(
                keys ->
                        sink.add(
                                nulls.extend(
                                        joins, keys, Label.attributes(key), extended.columns())));
    }

    private Table keysOf(Relation relation) {
        return keysAtOwners.computeIfAbsent(relation, this::sendKeys);
    }

    private Table sendKeys(Relation relation) {
        Table sent = plan.table(key.size(), Table.Route.SENT);
        int[] positions = relation.keyPositions(key);
        plan.tap(
                relation.table(),
                List.of(sent),
                sender -> {
                    Fanout owners = sender.send(sent);
                    PageSink distinct =
                            new Combiner(
                                    key.size(),
                                    List.of(),
                                    Math.min(LARGEST_TABLE, sender.budget() / 8),
                                    keys ->
                                            owners.send(
                                                    keys,
                                                    SumByKey.buckets(keys, sender.count(), 1)));
                    return distinct.after(page -> page.select(positions));
                });
        return sent;
    }
}
