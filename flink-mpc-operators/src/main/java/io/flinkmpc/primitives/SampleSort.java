package io.flinkmpc.primitives;

import io.flinkmpc.pages.Label;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Sorting in two rounds with linear load: all workers agree on splitters from a sample, and each
 * sorts one range. Ties are broken by a number that no two tuples share, so equal keys spread over
 * the workers like any others.
 */
@Internal
public final class SampleSort {
    /** A range then holds about 64 samples, and its size strays by about an eighth. */
    private static final int SAMPLES_PER_WORKER = 64;

    private static final Label IDENTITY = Label.statistic("identity");

    private final Relation input;
    private final RowOrder order;
    private final Table samples;

    private SampleSort(PlanBuilder plan, Relation input, RowOrder order) {
        this.input = input;
        this.order = order.thenByWord(input.columns().size());
        // A sample is a tuple, its identity, and the number of tuples that it stands for.
        this.samples = plan.table(input.columns().size() + 2, Table.Route.BROADCAST);
    }

    /** The same tuples, in order at each worker, and those of worker i before those of i + 1. */
    public static Relation of(PlanBuilder plan, Relation input, RowOrder order) {
        SampleSort sort = new SampleSort(plan, input, order);
        Relation ranges =
                Relation.create(
                        plan,
                        Relation.concat(input.columns(), List.of(IDENTITY)),
                        Table.Route.SENT);
        Relation sorted = Relation.local(plan, input.columns());
        int[] tuple = ranges.positions(input.columns());
        plan.step("sample", List.of(input.table()), List.of(sort.samples), sort::sample);
        plan.step(
                "split into ranges",
                List.of(input.table(), sort.samples),
                List.of(ranges.table()),
                worker -> sort.route(worker, ranges.table()));
        plan.step(
                "sort",
                List.of(ranges.table()),
                List.of(sorted.table()),
                worker ->
                        new MergeSort(sort.order)
                                .sort(
                                        worker.read(ranges.table()),
                                        page ->
                                                worker.write(sorted.table())
                                                        .add(page.select(tuple))));
        return sorted;
    }

    private void sample(Worker worker) {
        StratifiedSample.take(worker, input.table(), SAMPLES_PER_WORKER, worker.write(samples));
    }

    private void route(Worker worker, Table ranges) {
        Splitters splitters = worker.derive(samples, Splitters.class, () -> splitters(worker));
        RowNumbers.forEach(
                worker,
                input.table(),
                page -> worker.send(ranges).send(page, splitters.rangesOf(page)));
    }

    private Splitters splitters(Worker worker) {
        return new Splitters(
                Splitters.sort(worker.read(samples).readAll(), order), order, worker.count());
    }
}
