package io.flinkmpc.algorithms.range;

import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.StratifiedSample;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The two sides of a range join, without the tuples that compare with nothing, and a sample of
 * their positions at every worker. A sampled position is followed by the tuples that it stands for.
 */
final class SampledSides {
    /** A slab's size then strays by about a sixteenth. */
    private static final int SAMPLES_PER_WORKER = 256;

    private final SlabOrder order;
    private final Relation points;
    private final Relation intervals;
    private final Table pointSamples;

    /** The position of the low end, that of the high end, and the weight. */
    private final Table intervalSamples;

    /** Adds the steps that sample. */
    SampledSides(PlanBuilder plan, Interval interval, Relation points, Relation intervals) {
        this.order = new SlabOrder(interval, points.sharedWith(intervals));
        this.points = comparable(plan, points, List.of(interval.point()));
        this.intervals =
                comparable(
                        plan,
                        intervals,
                        interval.closedEnds().stream().map(OrderCondition::right).toList());
        this.pointSamples =
                sample(plan, this.points, SlabOrder.WIDTH, page -> order.ofPoints(page, points));
        this.intervalSamples =
                sample(
                        plan,
                        this.intervals,
                        2 * SlabOrder.WIDTH,
                        page ->
                                order.ofLowEnds(page, intervals)
                                        .with(order.ofHighEnds(page, intervals)));
    }

    SlabOrder order() {
        return order;
    }

    Relation points() {
        return points;
    }

    Relation intervals() {
        return intervals;
    }

    /** What a step reads that sends the tuples to their slabs. */
    List<Table> tables() {
        return List.of(points.table(), intervals.table(), pointSamples, intervalSamples);
    }

    Page sampledPoints(Worker worker) {
        return worker.read(pointSamples).readAll();
    }

    Page sampledLowEnds(Worker worker) {
        return worker.read(intervalSamples).readAll().select(0, 1, 2, 6);
    }

    Page sampledHighEnds(Worker worker) {
        return worker.read(intervalSamples).readAll().select(3, 4, 5, 6);
    }

    private static Relation comparable(
            PlanBuilder plan, Relation relation, List<Comparand> values) {
        return relation.map(
                plan,
                relation.columns(),
                page -> {
                    Column first = values.get(0).keysIn(page, relation.columns());
                    Column last = values.get(values.size() - 1).keysIn(page, relation.columns());
                    return page.filter(row -> !first.isNull(row) && !last.isNull(row));
                });
    }

    private static Table sample(
            PlanBuilder plan, Relation relation, int width, UnaryOperator<Page> positions) {
        Table samples = plan.table(width + 1, Table.Route.BROADCAST);
        UnaryOperator<Page> weighted =
                page -> positions.apply(page).with(page.column(page.width() - 1));
        plan.step(
                "sample",
                List.of(relation.table()),
                List.of(samples),
                worker ->
                        StratifiedSample.take(
                                worker,
                                relation.table(),
                                SAMPLES_PER_WORKER,
                                worker.write(samples).after(weighted)));
        return samples;
    }
}
