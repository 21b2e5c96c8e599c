package io.flinkmpc.algorithms.outer;

import io.flinkmpc.algorithms.keyed.HotKeyRouter;
import io.flinkmpc.algorithms.keyed.KeyDegrees;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.PartialSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Keeps the tuples of a relation that have a match, or those that have none, with linear load on
 * any data. Each tuple is looked up at one worker, which knows all about its key.
 */
@Internal
public final class MatchFilter {
    private final PlanBuilder plan;
    private final Relation probe;
    private final List<Witnesses> sides;
    private final Relation result;

    private MatchFilter(PlanBuilder plan, Relation probe, List<Witnesses> sides) {
        this.plan = plan;
        this.probe = probe;
        this.sides = sides;
        this.result = Relation.local(plan, probe.columns());
    }

    /**
     * Filters by several relations on the same key, in two rounds. Tuples go to the owners of their
     * keys. Those of a key that is hot at their sender are sent round-robin instead, and its owner
     * broadcasts what it knows of that key.
     */
    public static Relation byKey(
            PlanBuilder plan, Relation probe, List<Relation> rights, List<Witnesses> sides) {
        MatchFilter filter = new MatchFilter(plan, probe, sides);
        filter.routeByKey(sides.get(0).key(), rights);
        return filter.result;
    }

    /** Filters by a small relation. The tuples stay where they are. */
    public static Relation byBroadcast(
            PlanBuilder plan, Relation probe, Relation right, Witnesses side) {
        Relation reduced =
                PartialSums.of(
                        plan, side.reducible(plan, right), List.copyOf(side.extremes().values()));
        return inPlace(plan, probe, side, reduced.broadcast(plan));
    }

    /** Filters by a relation of which each worker has all that its own tuples can match. */
    public static Relation locally(
            PlanBuilder plan, Relation probe, Relation right, Witnesses side) {
        return inPlace(plan, probe, side, side.reducible(plan, right));
    }

    private static Relation inPlace(
            PlanBuilder plan, Relation probe, Witnesses side, Relation reduced) {
        MatchFilter filter = new MatchFilter(plan, probe, List.of(side));
        filter.addStep("probe for matches", probe.table(), List.of(reduced.table()));
        return filter.result;
    }

    private void routeByKey(List<String> key, List<Relation> rights) {
        Table owned = plan.table(probe.columns().size(), Table.Route.SENT);
        Table spread = plan.table(probe.columns().size(), Table.Route.SENT);
        Table marks = plan.ofStatistics(() -> plan.table(3, Table.Route.SENT));
        int[] positions = probe.keyPositions(key);
        plan.pipe(
                probe.table(),
                List.of(owned, spread, marks),
                sender -> new HotKeyRouter(sender, positions, 0, owned, spread, marks));
        List<Table> atOwners = new ArrayList<>();
        List<Table> ofHotKeys = new ArrayList<>();
        for (Witnesses side : sides) {
            SumByKey sum = new SumByKey(plan, key, side.extremes());
            sum.add(plan, side.reducible(plan, rights.get(atOwners.size())));
            Table reduced = sum.partial().table();
            Table hot = plan.table(reduced.width(), Table.Route.BROADCAST);
            plan.step(
                    "",
                    List.of(reduced, marks),
                    List.of(hot),
                    worker ->
                            announce(
                                    side,
                                    worker.read(reduced),
                                    worker.read(marks),
                                    worker.write(hot)));
            atOwners.add(reduced);
            ofHotKeys.add(hot);
        }
        plan.early(() -> addStep("probe for matches " + Label.onKey(key), owned, atOwners));
        addStep("probe hot keys", spread, ofHotKeys);
    }

    private static void announce(
            Witnesses side, PageStore reduced, PageStore marks, PageSink sink) {
        if (marks.rows() == 0) {
            return;
        }
        KeyTable hot = new KeyTable(1);
        marks.forEach(page -> hot.add(page.first(1)));
        int[] key = IntStream.range(0, side.key().size()).toArray();
        Combiner combiner =
                new Combiner(
                        key.length,
                        List.copyOf(side.extremes().values()),
                        reduced.workspace().budget() / 2,
                        sink);
        reduced.forEach(
                page -> {
                    int[] found = hot.find(KeyDegrees.hashesOf(page, key));
                    combiner.add(page.filter(row -> found[row] >= 0));
                });
        combiner.flush();
    }

    private void addStep(String name, Table tuples, List<Table> reduced) {
        plan.step(
                name,
                Stream.concat(Stream.of(tuples), reduced.stream()).toList(),
                List.of(result.table()),
                worker -> {
                    PageStore left = worker.read(tuples);
                    for (int index = 0; index < sides.size(); index++) {
                        PageStore kept = new PageStore(worker.workspace(), left.width());
                        PageSink appender = kept.appender();
                        sides.get(index)
                                .filter(
                                        worker.read(reduced.get(index)),
                                        left,
                                        probe.columns(),
                                        index + 1 < sides.size()
                                                ? appender
                                                : worker.write(result.table()));
                        appender.flush();
                        left = kept;
                    }
                });
    }
}
