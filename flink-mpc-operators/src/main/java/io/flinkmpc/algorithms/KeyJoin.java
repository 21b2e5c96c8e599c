package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.keyed.HeavyLayout;
import io.flinkmpc.algorithms.keyed.HotKeyRouter;
import io.flinkmpc.algorithms.keyed.KeyDegrees;
import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.algorithms.range.RangeJoin;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.bounds.Bounds;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The join of any number of relations on one key, with load O(IN/p + L_instance) and even output:
 * section 3.2 of Hu and Yi for one level of keys. For two relations it is the optimal binary join,
 * with load O(IN/p + √(OUT/p)) (Beame, Koutris and Suciu; Hu, Tao and Yi).
 *
 * <p>It starts as a hash join, and only skew pays for more.
 *
 * <ol>
 *   <li>Tuples go to the owners of their keys, but for the hot ones, which go round-robin. Owners
 *       count the degrees, broadcast their heavy keys, and join the light ones at once if that
 *       gives no more than they received.
 *   <li>The tuples of the heavy keys go to their grids, or to the slabs of a {@link RangeJoin} if
 *       comparisons make that the lighter load.
 *   <li>The cells are joined, and the light keys that have waited.
 * </ol>
 */
@Internal
public final class KeyJoin {
    /** An owner joins its light keys at once if that gives at most this many times their size. */
    private static final double MOST_GROWTH = 1.5;

    /** The weight of the tables that data without skew or growth leaves empty. */
    private static final double SELDOM_USED = 0.1;

    private final Joins joins;
    private final PlanBuilder plan;
    private final List<String> key;
    private final Destination destination;
    private final Table marks;
    private final Table heavyKeys;
    private final Table lightKeys;
    private final List<Parts> sides = new ArrayList<>();

    /**
     * One side of a join.
     *
     * @param builds broadcast relations that each tuple is joined with where it arrives
     */
    public record Operand(Relation relation, List<Relation> builds) {
        public static Operand of(Relation relation) {
            return new Operand(relation, List.of());
        }

        /** The relation, then its build sides. */
        public List<Relation> all() {
            return Stream.concat(Stream.of(relation), builds.stream()).toList();
        }
    }

    /**
     * The tables of one side.
     *
     * @param owned at the owners of their keys
     * @param spread of keys that were hot at their sender
     * @param heavy of the owners' heavy keys
     * @param waiting of light keys, at their owners in the last round
     * @param placed of heavy keys, in their cells
     */
    private record Parts(
            Relation owned, Relation spread, Relation heavy, Relation waiting, Relation placed) {}

    private KeyJoin(Joins joins, int count, List<String> key, Destination destination) {
        this.joins = joins;
        this.plan = joins.plan();
        this.key = key;
        this.destination = destination;
        this.marks = plan.ofStatistics(() -> plan.table(3, Table.Route.SENT));
        this.heavyKeys = plan.table(KeyDegrees.heavyWidth(count), Table.Route.BROADCAST);
        this.lightKeys = plan.table(KeyDegrees.lightWidth(count), Table.Route.BROADCAST);
    }

    /**
     * Adds the steps.
     *
     * @param key attributes that all operands' own relations have
     * @param reports whether this is the whole query, whose bound the report shows
     */
    public static void join(
            Joins joins,
            List<Operand> operands,
            List<String> key,
            Destination destination,
            boolean reports) {
        KeyJoin join = new KeyJoin(joins, operands.size(), key, destination);
        for (int side = 0; side < operands.size(); side++) {
            List<Relation> others = new ArrayList<>();
            for (int other = 0; other < operands.size(); other++) {
                others.addAll(other == side ? List.of() : operands.get(other).all());
            }
            join.sendToOwners(operands.get(side), Joins.needed(destination, others));
        }
        Destination atOnce =
                join.givesResults()
                        ? Destination.of(Relation.local(joins.plan(), destination.columns()))
                        : destination;
        List<Relation> heavy = join.each(Parts::heavy);
        boolean byRanges =
                heavy.size() == 2
                        && joins.plan().workers() > 1
                        && RangeJoin.suitsHotKeys(joins, heavy.get(0), heavy.get(1), destination);
        join.countDegrees(atOnce, byRanges);
        if (byRanges) {
            join.joinHeavyKeysByRanges();
        } else {
            join.placeHeavyKeys(reports);
            joins.joinLocally("join " + Label.onKey(key), join.each(Parts::placed), destination);
        }
        join.joinTheRest(atOnce);
    }

    private void sendToOwners(Operand operand, Set<String> needed) {
        Relation input = operand.relation().project(plan, operand.relation().payload());
        Relation hashed = Relation.create(plan, input.columns(), Table.Route.SENT);
        Relation spread =
                plan.weighing(
                        SELDOM_USED,
                        () -> Relation.create(plan, input.columns(), Table.Route.SENT));
        int[] positions = input.keyPositions(key);
        int side = sides.size();
        plan.pipe(
                input.table(),
                List.of(hashed.table(), spread.table(), marks),
                sender ->
                        new HotKeyRouter(
                                sender, positions, side, hashed.table(), spread.table(), marks));
        List<Relation> arrived =
                joins.joinBuildSides(List.of(hashed, spread), operand.builds(), needed);
        List<Label> columns = arrived.get(0).columns();
        sides.add(
                plan.weighing(
                        SELDOM_USED,
                        () ->
                                new Parts(
                                        arrived.get(0),
                                        arrived.get(1),
                                        Relation.local(plan, columns),
                                        Relation.create(plan, columns, Table.Route.SENT),
                                        Relation.create(
                                                plan,
                                                Relation.concat(columns, List.of(Dispatch.CELL)),
                                                Table.Route.SENT))));
    }

    private void countDegrees(Destination atOnce, boolean byRanges) {
        JoinShape shape = joins.shape(each(Parts::owned), atOnce.columns());
        plan.step(
                "count degrees and join light keys " + Label.onKey(key),
                tables(List.of(marks), Parts::owned),
                tables(
                        tables(List.of(heavyKeys, lightKeys, atOnce.table()), Parts::heavy),
                        Parts::waiting),
                worker -> atOwner(worker, shape, atOnce, byRanges));
    }

    private void atOwner(Worker worker, JoinShape shape, Destination atOnce, boolean byRanges) {
        List<PageStore> stores =
                sides.stream().map(side -> worker.read(side.owned.table())).toList();
        if (worker.read(marks).rows() == 0
                && stores.stream().allMatch(store -> store.rows() == 0)) {
            return;
        }
        KeyDegrees degrees =
                KeyDegrees.count(
                        stores, sides.stream().map(this::keyOf).toList(), worker.read(marks));
        Page heavyRows = degrees.heavyRows();
        worker.write(heavyKeys).add(heavyRows);
        worker.write(lightKeys).add(degrees.lightRow(worker.index(), stores));

        // Keys that are not heavy but have spread tuples wait for those, or join them by ranges.
        KeyTable apart = new KeyTable(1);
        apart.add(heavyRows.first(1));
        int heavyCount = byRanges ? Integer.MAX_VALUE : apart.size();
        worker.read(marks).forEach(page -> apart.add(page.first(1)));
        boolean joinsNow = growsLittle(degrees, stores);
        List<PageStore> light = new ArrayList<>();
        for (Parts side : sides) {
            PageStore store = stores.get(light.size());
            if (joinsNow && apart.size() == 0) {
                light.add(store);
                continue;
            }
            PageStore kept = new PageStore(worker.workspace(), store.width());
            PageSink appender = kept.appender();
            PageSink waiting = worker.send(side.waiting.table()).to(worker.index());
            PageSink rest = joinsNow ? appender : waiting;
            store.forEach(
                    page -> {
                        int[] found = apart.find(KeyDegrees.hashesOf(page, keyOf(side)));
                        worker.write(side.heavy.table())
                                .add(
                                        page.filter(
                                                row -> found[row] >= 0 && found[row] < heavyCount));
                        waiting.add(page.filter(row -> found[row] >= heavyCount));
                        rest.add(page.filter(row -> found[row] < 0));
                    });
            appender.flush();
            light.add(kept);
        }
        Joins.run(shape, light, atOnce, worker);
    }

    /** Results that must wait for the last round count by their bytes, others by their number. */
    private boolean growsLittle(KeyDegrees degrees, List<PageStore> stores) {
        double rows = stores.stream().mapToLong(PageStore::rows).sum();
        double bytes = stores.stream().mapToLong(PageStore::footprint).sum();
        double resultBytes =
                stores.stream()
                        .mapToDouble(
                                store -> (double) store.footprint() / Math.max(1, store.rows()))
                        .sum();
        double resultSize = givesResults() ? resultBytes * rows / Math.max(1, bytes) : 1;
        return degrees.lightOutput() * resultSize <= MOST_GROWTH * degrees.lightInput();
    }

    private void joinHeavyKeysByRanges() {
        for (Parts side : sides) {
            Table heavy = side.heavy.table();
            plan.pipe(side.spread.table(), List.of(heavy), sender -> sender.write(heavy));
        }
        plan.weighing(
                SELDOM_USED,
                () -> {
                    RangeJoin.join(joins, sides.get(0).heavy, sides.get(1).heavy, destination);
                    return destination;
                });
    }

    private void placeHeavyKeys(boolean reports) {
        plan.step(
                "place heavy keys",
                tables(tables(List.of(heavyKeys, lightKeys), Parts::heavy), Parts::spread),
                tables(tables(List.of(), Parts::waiting), Parts::placed),
                worker -> {
                    for (int index = 0; index < sides.size(); index++) {
                        place(worker, index);
                    }
                    if (reports && worker.index() == 0) {
                        report(worker, layout(worker));
                    }
                });
    }

    private void place(Worker worker, int index) {
        Parts side = sides.get(index);
        PageStore heavy = worker.read(side.heavy.table());
        PageStore spread = worker.read(side.spread.table());
        if (heavy.rows() + spread.rows() > 0) {
            PageSink router =
                    layout(worker)
                            .router(
                                    index,
                                    keyOf(side),
                                    worker.index(),
                                    worker.send(side.placed.table()),
                                    worker.send(side.waiting.table()));
            heavy.forEach(router);
            spread.forEach(router);
            worker.facts()
                    .add(
                            Facts.BRANCH + "hot or heavy keys",
                            (double) (heavy.rows() + spread.rows()));
        }
    }

    private HeavyLayout layout(Worker worker) {
        return worker.derive(
                this,
                HeavyLayout.class,
                () ->
                        new HeavyLayout(
                                worker.read(heavyKeys).readAll(),
                                worker.read(lightKeys).readAll(),
                                worker.count()));
    }

    private static void report(Worker worker, HeavyLayout layout) {
        worker.facts().foresee(Collections.max(layout.subJoinSizes().values()));
        String name = Bound.INSTANCE.key();
        worker.facts()
                .add(Facts.BOUND + name, Bounds.instance(layout.subJoinSizes(), worker.count()));
        if (layout.sides() > 2) {
            worker.facts().put(Facts.BOUND_NOTE + name, "over each relation and the whole join");
        }
    }

    private void joinTheRest(Destination atOnce) {
        joins.joinLocally("", each(Parts::waiting), destination);
        if (givesResults()) {
            destination.copy(plan, atOnce.table(), page -> page);
        }
    }

    /** The job's results leave from the last round alone. */
    private boolean givesResults() {
        return destination.table().route() == Table.Route.RESULT;
    }

    private int[] keyOf(Parts side) {
        return side.owned.keyPositions(key);
    }

    private List<Relation> each(Function<Parts, Relation> part) {
        return sides.stream().map(part).toList();
    }

    private List<Table> tables(List<Table> others, Function<Parts, Relation> part) {
        return Stream.concat(others.stream(), Relation.tables(each(part)).stream()).toList();
    }
}
