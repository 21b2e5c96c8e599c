package io.flinkmpc.algorithms.range;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RowNumbers;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Joins points with the intervals that hold them, by the sorting and searching of section 2 of Hu
 * and Yi. Splitters from a sample cut the sorted points into {@link Slabs}. The ends of an interval
 * are searched among the splitters, and then among the points of each slab that it overlaps.
 *
 * <p>A point and an interval meet at one worker at most. Other conditions filter there. If the two
 * relations share a key, they are sorted by that first, so each key gets slabs by its size.
 */
@Internal
public final class RangeJoin {
    private final SampledSides sides;

    private RangeJoin(SampledSides sides) {
        this.sides = sides;
    }

    /** On how many sides the conditions between two sets of attributes bound a value: 0, 1 or 2. */
    public static int ends(List<String> first, List<String> second, List<Condition> conditions) {
        return Stream.of(
                        Interval.between(first, second, conditions),
                        Interval.between(second, first, conditions))
                .flatMap(Optional::stream)
                .mapToInt(Interval::ends)
                .max()
                .orElse(0);
    }

    /**
     * Whether a range join can give a hot key of two relations less load than the grid of its
     * Cartesian product. It cannot if it has to enumerate intervals that are open at one end.
     */
    public static boolean suitsHotKeys(
            Joins joins, Relation first, Relation second, Destination destination) {
        return ends(first.attributes(), second.attributes(), joins.conditions()) == 2
                || !RangeGroupJoin.of(joins, first, second, destination).isEmpty();
    }

    /**
     * Adds the join of two relations that have {@link #ends} or that it {@link #suitsHotKeys
     * suits}, with the conditions of the joins.
     */
    public static void join(Joins joins, Relation first, Relation second, Destination destination) {
        List<RangeGroupJoin> summed = RangeGroupJoin.of(joins, first, second, destination);
        if (summed.isEmpty()) {
            enumerate(joins, first, second, destination);
        } else {
            summed.forEach(RangeGroupJoin::addSteps);
        }
    }

    private static void enumerate(
            Joins joins, Relation first, Relation second, Destination destination) {
        PlanBuilder plan = joins.plan();
        Interval aroundFirst =
                Interval.between(first.attributes(), second.attributes(), joins.conditions())
                        .orElseThrow();
        Interval aroundSecond =
                Interval.between(second.attributes(), first.attributes(), joins.conditions())
                        .orElseThrow();
        SampledSides sides =
                aroundFirst.ends() >= aroundSecond.ends()
                        ? new SampledSides(plan, aroundFirst, first, second)
                        : new SampledSides(plan, aroundSecond, second, first);
        List<Relation> cells = new RangeJoin(sides).place(plan);
        // Samples miss the few long intervals that can make most of the output.
        if (destination.groups() || plan.workers() == 1) {
            joins.joinLocally("join slabs", cells, destination);
        } else {
            Rebalancing.join(joins, cells, destination);
        }
    }

    private List<Relation> place(PlanBuilder plan) {
        Relation points = Relation.create(plan, sides.points().columns(), Table.Route.SENT);
        Relation intervals = Relation.create(plan, sides.intervals().columns(), Table.Route.SENT);
        plan.step(
                "search the slabs",
                sides.tables(),
                List.of(points.table(), intervals.table()),
                worker -> {
                    Slabs slabs = worker.derive(this, Slabs.class, () -> slabs(worker));
                    sendPoints(worker, slabs, worker.send(points.table()));
                    sendIntervals(worker, slabs, worker.send(intervals.table()));
                });
        return List.of(points, intervals);
    }

    private Slabs slabs(Worker worker) {
        return Slabs.leastLoaded(
                sides.order(),
                sides.sampledPoints(worker),
                sides.sampledLowEnds(worker),
                sides.sampledHighEnds(worker),
                worker.count());
    }

    private void sendPoints(Worker worker, Slabs slabs, Fanout cells) {
        Relation points = sides.points();
        RowNumbers.forEach(
                worker,
                points.table(),
                page -> {
                    int[] own = slabs.of(sides.order().ofPoints(page, points));
                    for (int next = 0; next < slabs.rows(); next++) {
                        int row = next;
                        cells.send(
                                page.first(points.columns().size()),
                                Arrays.stream(own).map(slab -> slabs.worker(slab, row)).toArray());
                    }
                });
    }

    private void sendIntervals(Worker worker, Slabs slabs, Fanout cells) {
        Relation intervals = sides.intervals();
        SplittableRandom random = new SplittableRandom(Hashes.mix(worker.index() + 1L));
        Dispatch dispatch = new Dispatch(cells, null);
        RowNumbers.forEach(
                worker,
                intervals.table(),
                page -> {
                    int[] first = slabs.of(sides.order().ofLowEnds(page, intervals));
                    int[] last = slabs.of(sides.order().ofHighEnds(page, intervals));
                    dispatch.send(
                            page.first(intervals.columns().size()),
                            () -> {
                                for (int row = 0; row < first.length; row++) {
                                    int gridRow = random.nextInt(slabs.rows());
                                    for (int slab = first[row]; slab <= last[row]; slab++) {
                                        dispatch.add(row, slabs.worker(slab, gridRow));
                                    }
                                }
                            });
                });
    }
}
