package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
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

    private static final String IDENTITY = "#identity";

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

    /** Takes one tuple from each of some equal stretches, but never more than rows / p of them. */
    private void sample(Worker worker) {
        long rows = worker.read(input.table()).rows();
        long stretch =
                Math.max(worker.count(), (rows + SAMPLES_PER_WORKER - 1) / SAMPLES_PER_WORKER);
        LongPredicate chosen =
                identity -> {
                    long position = identity / worker.count();
                    long start = position - position % stretch;
                    long random = Hashes.mix(start * worker.count() + worker.index() + 1);
                    return position
                            == start + Math.floorMod(random, Math.min(stretch, rows - start));
                };
        forEachIdentified(
                worker,
                page -> {
                    Column identities = page.column(page.width() - 1);
                    Page taken = page.filter(row -> chosen.test(identities.word(row)));
                    Column weights = new Column();
                    for (int row = 0; row < taken.rows(); row++) {
                        long position = taken.column(page.width() - 1).word(row) / worker.count();
                        weights.addWord(Math.min(stretch, rows - (position - position % stretch)));
                    }
                    worker.write(samples).add(taken.with(weights));
                });
    }

    private void route(Worker worker, Table ranges) {
        Page splitters = worker.derive(samples, Page.class, () -> splitters(worker));
        forEachIdentified(
                worker,
                page -> {
                    int[] targets = new int[page.rows()];
                    Arrays.setAll(targets, row -> splittersBelow(splitters, page, row));
                    worker.send(ranges).send(page, targets);
                });
    }

    /** The last tuple of each range but the last. */
    private Page splitters(Worker worker) {
        Page all = worker.read(samples).readAll();
        Column weights = all.column(all.width() - 1);
        long total = Arrays.stream(weights.words(), 0, all.rows()).sum();
        Page splitters = new Page(all.width());
        long passed = 0;
        for (int row : new MergeSort(order).sortedRows(all)) {
            passed += weights.word(row);
            while (splitters.rows() < worker.count() - 1
                    && passed * worker.count() >= total * (splitters.rows() + 1)) {
                splitters.addRow(all, row);
            }
        }
        return splitters;
    }

    private int splittersBelow(Page splitters, Page page, int row) {
        int low = 0;
        int high = splitters.rows();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (order.compare(splitters, middle, page, row) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Reads the worker's tuples, each followed by its position times p plus the worker's index. */
    private void forEachIdentified(Worker worker, PageSink sink) {
        long[] next = {worker.index()};
        worker.read(input.table())
                .forEach(
                        page -> {
                            Column identities = new Column();
                            for (int row = 0; row < page.rows(); row++) {
                                identities.addWord(next[0]);
                                next[0] += worker.count();
                            }
                            sink.add(page.with(identities));
                        });
    }
}
