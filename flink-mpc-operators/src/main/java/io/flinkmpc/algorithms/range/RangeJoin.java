package io.flinkmpc.algorithms.range;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.StratifiedSample;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Joins points with the intervals that hold them, by the sorting and searching of section 2 of Hu
 * and Yi. Splitters from a sample cut the sorted points into {@link Slabs}. The ends of an interval
 * are searched among the splitters, and then among the points of each slab that it overlaps.
 *
 * <p>A point and an interval meet at one worker at most. Other conditions filter there.
 */
@Internal
public final class RangeJoin {
    /** A slab's size then strays by about a sixteenth. */
    private static final int SAMPLES_PER_WORKER = 256;

    private final PlanBuilder plan;
    private final Interval interval;
    private final Relation points;
    private final Relation intervals;
    private final Table pointSamples;
    private final Table intervalSamples;

    private RangeJoin(PlanBuilder plan, Interval interval, Relation points, Relation intervals) {
        this.plan = plan;
        this.interval = interval;
        this.points = comparable(points, List.of(interval.point()));
        this.intervals = comparable(intervals, ends());
        this.pointSamples = plan.table(3, Table.Route.BROADCAST);
        this.intervalSamples = plan.table(4, Table.Route.BROADCAST);
    }

    /** On how many sides the conditions between two sets of attributes bound a value: 0, 1 or 2. */
    public static int ends(List<String> first, List<String> second, List<Condition> conditions) {
        List<OrderCondition> comparisons = between(first, second, conditions);
        return Stream.of(first, second)
                .flatMap(points -> Interval.around(points, comparisons).stream())
                .mapToInt(Interval::ends)
                .max()
                .orElse(0);
    }

    /** Adds the join of two relations that have {@link #ends}, with the conditions of the joins. */
    public static void join(Joins joins, Relation first, Relation second, Destination destination) {
        List<OrderCondition> comparisons =
                between(first.attributes(), second.attributes(), joins.conditions());
        Interval aroundFirst = Interval.around(first.attributes(), comparisons).orElseThrow();
        Interval aroundSecond = Interval.around(second.attributes(), comparisons).orElseThrow();
        RangeJoin join =
                aroundFirst.ends() >= aroundSecond.ends()
                        ? new RangeJoin(joins.plan(), aroundFirst, first, second)
                        : new RangeJoin(joins.plan(), aroundSecond, second, first);
        List<Relation> cells = join.place();
        // Samples miss the few long intervals that can make most of the output.
        if (destination.groups() || joins.plan().workers() == 1) {
            joins.joinLocally("join slabs", cells, destination);
        } else {
            Rebalancing.join(joins, cells, destination);
        }
    }

    private static List<OrderCondition> between(
            List<String> first, List<String> second, List<Condition> conditions) {
        return OrderCondition.among(Condition.between(List.of(first, second), conditions));
    }

    /** The low and the high end. The one that there is stands in for an open one. */
    private List<Comparand> ends() {
        return List.of(
                interval.low().or(interval::high).orElseThrow().right(),
                interval.high().or(interval::low).orElseThrow().right());
    }

    private Relation comparable(Relation relation, List<Comparand> sides) {
        return relation.map(
                plan,
                relation.columns(),
                page -> {
                    Page keys = keys(page, relation, sides);
                    Column first = keys.column(0);
                    Column last = keys.column(keys.width() - 1);
                    return page.filter(row -> !first.isNull(row) && !last.isNull(row));
                });
    }

    private static Page keys(Page page, Relation relation, List<Comparand> sides) {
        return new Page(
                page.rows(),
                sides.stream()
                        .map(side -> side.keysIn(page, relation.columns()))
                        .toArray(Column[]::new));
    }

    private List<Relation> place() {
        sample(points, List.of(interval.point()), pointSamples);
        sample(intervals, ends(), intervalSamples);
        Relation pointCells = Relation.create(plan, points.columns(), Table.Route.SENT);
        Relation intervalCells = Relation.create(plan, intervals.columns(), Table.Route.SENT);
        plan.step(
                "search the slabs",
                List.of(points.table(), intervals.table(), pointSamples, intervalSamples),
                List.of(pointCells.table(), intervalCells.table()),
                worker -> {
                    Slabs slabs = worker.derive(this, Slabs.class, () -> slabs(worker));
                    sendPoints(worker, slabs, worker.send(pointCells.table()));
                    sendIntervals(worker, slabs, worker.send(intervalCells.table()));
                });
        return List.of(pointCells, intervalCells);
    }

    private Slabs slabs(Worker worker) {
        return Slabs.of(
                interval,
                worker.read(pointSamples).readAll(),
                worker.read(intervalSamples).readAll(),
                worker.count());
    }

    private void sample(Relation relation, List<Comparand> sides, Table samples) {
        int width = relation.columns().size();
        plan.step(
                "sample",
                List.of(relation.table()),
                List.of(samples),
                worker ->
                        StratifiedSample.take(
                                worker,
                                relation.table(),
                                SAMPLES_PER_WORKER,
                                worker.write(samples)
                                        .after(
                                                page ->
                                                        keys(page, relation, sides)
                                                                .with(
                                                                        page.select(
                                                                                width,
                                                                                width + 1)))));
    }

    private void sendPoints(Worker worker, Slabs slabs, Fanout cells) {
        int width = points.columns().size();
        StratifiedSample.forEachIdentified(
                worker,
                points.table(),
                page -> {
                    Page keys = keys(page, points, List.of(interval.point()));
                    int[] own = slabs.ofPoints(keys.with(page.column(width)));
                    for (int next = 0; next < slabs.rows(); next++) {
                        int row = next;
                        cells.send(
                                page.first(width),
                                Arrays.stream(own).map(slab -> slabs.worker(slab, row)).toArray());
                    }
                });
    }

    private void sendIntervals(Worker worker, Slabs slabs, Fanout cells) {
        SplittableRandom random = new SplittableRandom(Hashes.mix(worker.index() + 1L));
        int[] rows = new int[Page.ROWS];
        int[] targets = new int[Page.ROWS];
        worker.read(intervals.table())
                .forEach(
                        page -> {
                            Page keys = keys(page, intervals, ends());
                            int[] first = slabs.firstOf(keys);
                            int[] last = slabs.lastOf(keys);
                            int count = 0;
                            for (int row = 0; row < first.length; row++) {
                                int gridRow = random.nextInt(slabs.rows());
                                for (int slab = first[row]; slab <= last[row]; slab++) {
                                    rows[count] = row;
                                    targets[count++] = slabs.worker(slab, gridRow);
                                    if (count == rows.length) {
                                        cells.send(page, rows, targets, count);
                                        count = 0;
                                    }
                                }
                            }
                            cells.send(page, rows, targets, count);
                        });
    }
}
