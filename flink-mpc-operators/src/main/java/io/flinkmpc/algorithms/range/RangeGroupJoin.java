package io.flinkmpc.algorithms.range;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RowNumbers;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A range join that is summed by attributes of one side, with linear load however long the
 * intervals are. There are p slabs. An interval goes only to the slabs of its ends, where it is
 * compared with the points. The slabs in between it covers whole, and {@link CoveredSlabs} accounts
 * for those with one sum for each slab.
 */
final class RangeGroupJoin {
    private final Joins joins;
    private final Interval interval;
    private final Relation points;
    private final Relation intervals;
    private final Destination destination;

    private RangeGroupJoin(
            Joins joins,
            Interval interval,
            Relation points,
            Relation intervals,
            Destination destination) {
        this.joins = joins;
        this.interval = interval;
        this.points = points;
        this.intervals = intervals;
        this.destination = destination;
    }

    /**
     * The range joins whose sums add up to those of a join: one for an interval, or two for a
     * {@code <>}. There are none unless one side has all group attributes.
     */
    static List<RangeGroupJoin> of(
            Joins joins, Relation first, Relation second, Destination destination) {
        List<Condition> conditions =
                Condition.between(
                        List.of(first.attributes(), second.attributes()), joins.conditions());
        Stream<List<Condition>> cases = Stream.of(conditions);
        if (conditions.size() == 1
                && conditions.get(0) instanceof OrderCondition only
                && only.operator() == Operator.UNEQUAL) {
            cases =
                    Stream.of(Operator.LESS, Operator.GREATER)
                            .map(
                                    operator ->
                                            List.of(
                                                    new OrderCondition(
                                                            only.left(), operator, only.right())));
        }
        return cases.flatMap(
                        own -> ofInterval(joins.with(own), first, second, destination).stream())
                .toList();
    }

    private static Optional<RangeGroupJoin> ofInterval(
            Joins joins, Relation first, Relation second, Destination destination) {
        List<RangeGroupJoin> choices =
                Stream.concat(
                                around(joins, first, second, destination).stream(),
                                around(joins, second, first, destination).stream())
                        .toList();
        // Groups by the points need no broadcast.
        return Stream.concat(
                        choices.stream().filter(join -> join.hasGroups(join.points)),
                        choices.stream().filter(join -> join.hasGroups(join.intervals)))
                .findFirst();
    }

    private static Optional<RangeGroupJoin> around(
            Joins joins, Relation points, Relation intervals, Destination destination) {
        List<Condition> conditions = joins.conditions();
        return Interval.between(points.attributes(), intervals.attributes(), conditions)
                .filter(interval -> interval.isAllOf(conditions))
                .map(
                        interval ->
                                new RangeGroupJoin(
                                        joins, interval, points, intervals, destination));
    }

    private boolean hasGroups(Relation side) {
        return destination.groups()
                && Set.copyOf(side.attributes()).containsAll(destination.attributes());
    }

    void addSteps() {
        PlanBuilder plan = joins.plan();
        SampledSides sides = new SampledSides(plan, interval, points, intervals);
        CoveredSlabs covered = new CoveredSlabs(joins, sides, hasGroups(points));
        Relation pointCells = Relation.create(plan, points.columns(), Table.Route.SENT);
        Relation intervalCells =
                Relation.create(plan, CoveredSlabs.withSpan(intervals), Table.Route.SENT);
        plan.step(
                "search the slabs",
                sides.tables(),
                List.of(pointCells.table(), intervalCells.table(), covered.table()),
                worker -> {
                    Slabs slabs = worker.derive(this, Slabs.class, () -> slabs(worker, sides));
                    sendPoints(worker, sides, slabs, pointCells, covered.points(worker));
                    sendIntervals(worker, sides, slabs, intervalCells, covered.intervals(worker));
                });
        joins.joinLocally("join slabs", List.of(pointCells, intervalCells), destination);
        covered.join(pointCells, intervalCells, destination);
    }

    /** Each slab gets an equal part of the points and the closed ends together. */
    private Slabs slabs(Worker worker, SampledSides sides) {
        List<Page> samples = new ArrayList<>(List.of(sides.sampledPoints(worker)));
        interval.low().ifPresent(end -> samples.add(sides.sampledLowEnds(worker)));
        interval.high().ifPresent(end -> samples.add(sides.sampledHighEnds(worker)));
        Page sorted = Slabs.sort(sides.order(), samples.toArray(Page[]::new));
        return new Slabs(sides.order(), sorted, worker.count(), worker.count());
    }

    private void sendPoints(
            Worker worker, SampledSides sides, Slabs slabs, Relation cells, PageSink covered) {
        Fanout workers = worker.send(cells.table());
        RowNumbers.forEach(
                worker,
                sides.points().table(),
                page -> {
                    Page positions = sides.order().ofPoints(page, points);
                    int[] own = slabs.of(positions);
                    Page tuples = page.first(points.columns().size());
                    workers.send(tuples, own);
                    covered.add(
                            tuples.with(shifted(own, 0))
                                    .filter(row -> slabs.splitsKeyOf(positions, row)));
                });
        covered.flush();
    }

    private void sendIntervals(
            Worker worker, SampledSides sides, Slabs slabs, Relation cells, PageSink covered) {
        Fanout workers = worker.send(cells.table());
        boolean hasLow = interval.low().isPresent();
        boolean hasHigh = interval.high().isPresent();
        RowNumbers.forEach(
                worker,
                sides.intervals().table(),
                page -> {
                    int[] first = slabs.of(sides.order().ofLowEnds(page, intervals));
                    int[] last = slabs.of(sides.order().ofHighEnds(page, intervals));
                    // An open end covers its slab. A closed one is compared with the points there.
                    Column from = shifted(first, hasLow ? 1 : 0);
                    Column to = shifted(last, hasHigh ? -1 : 0);
                    Page tuples = page.first(intervals.columns().size());
                    Page spanning = tuples.with(from, to);
                    covered.add(spanning.filter(row -> from.word(row) <= to.word(row)));

                    int[] home = hasLow ? first : last;
                    int[] targets = new int[first.length];
                    Arrays.setAll(targets, row -> first[row] <= last[row] ? home[row] : -1);
                    workers.send(spanning, targets);
                    if (hasLow && hasHigh) {
                        // The copy for the other end has an empty span, so that it counts once.
                        Arrays.setAll(targets, row -> first[row] < last[row] ? last[row] : -1);
                        workers.send(
                                tuples.with(
                                        Column.repeat(1, first.length),
                                        Column.repeat(0, first.length)),
                                targets);
                    }
                });
        covered.flush();
    }

    private static Column shifted(int[] slabs, int offset) {
        return Column.ofWords(
                Arrays.stream(slabs).mapToLong(slab -> (long) slab + offset).toArray());
    }
}
