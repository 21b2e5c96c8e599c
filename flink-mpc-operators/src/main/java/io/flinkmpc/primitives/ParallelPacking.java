package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Parallel packing (Hu and Yi, section 2), in one round. Each worker packs its own items and is
 * left with at most one group that is under half full. All workers then pack those p remainders in
 * the same way, where the paper recurses.
 */
@Internal
public final class ParallelPacking {
    private final Relation input;
    private final int size;
    private final double capacity;

    /** A row for each worker: its groups, the number of its open one, and what that holds. */
    private final Table summaries;

    private ParallelPacking(PlanBuilder plan, Relation input, Label size, double capacity) {
        this.input = input;
        this.size = input.position(size);
        this.capacity = capacity;
        this.summaries = plan.table(3, Table.Route.BROADCAST);
    }

    /**
     * Each tuple, followed by its group, counted from 0 with no gap. No group holds more than the
     * capacity, and all but one hold at least half of it.
     *
     * @param size a column of doubles above 0 and up to the capacity
     */
    public static Relation of(
            PlanBuilder plan, Relation input, Label size, double capacity, Label name) {
        ParallelPacking packing = new ParallelPacking(plan, input, size, capacity);
        Relation result = Relation.local(plan, Relation.concat(input.columns(), List.of(name)));
        plan.step(
                "pack locally",
                List.of(input.table()),
                List.of(packing.summaries),
                packing::summarise);
        plan.step(
                "number the groups",
                List.of(input.table(), packing.summaries),
                List.of(result.table()),
                worker -> packing.assign(worker, result.table()));
        return result;
    }

    private void summarise(Worker worker) {
        Packer packer = new Packer();
        worker.read(input.table()).forEach(packer::place);
        Page summary = new Page(summaries.width());
        summary.column(0).addWord(packer.groups);
        summary.column(1).addWord(packer.open);
        summary.column(2).addReal(packer.filled);
        summary.endRows(1);
        worker.write(summaries).add(summary);
    }

    /** The groups made of remainders come first, then the closed groups of each worker in turn. */
    private void assign(Worker worker, Table result) {
        Page all = worker.read(summaries).readAll();
        Packer remainders = new Packer();
        long[] shared = new long[worker.count()];
        long closedBefore = 0;
        for (int other = 0; other < worker.count(); other++) {
            boolean hasOpen = all.column(1).word(other) != Packer.NONE;
            if (hasOpen) {
                shared[other] = remainders.place(all.column(2).real(other));
            }
            if (other < worker.index()) {
                closedBefore += all.column(0).word(other) - (hasOpen ? 1 : 0);
            }
        }
        long first = remainders.groups + closedBefore;
        long open = all.column(1).word(worker.index());
        Packer packer = new Packer();
        worker.read(input.table())
                .forEach(
                        page -> {
                            Column groups = packer.place(page);
                            for (int row = 0; row < page.rows(); row++) {
                                long own = groups.word(row);
                                long closed = first + (own > open ? own - 1 : own);
                                groups.setWord(row, own == open ? shared[worker.index()] : closed);
                            }
                            worker.write(result).add(page.with(groups));
                        });
    }

    /** An item of half the capacity is a group; smaller ones fill a group until it is half full. */
    private final class Packer {
        private static final long NONE = Long.MAX_VALUE;

        private long groups;
        private long open = NONE;
        private double filled;

        Column place(Page page) {
            Column placed = new Column();
            for (int row = 0; row < page.rows(); row++) {
                placed.addWord(place(page.column(size).real(row)));
            }
            return placed;
        }

        long place(double item) {
            if (item >= capacity / 2) {
                return groups++;
            }
            long group = open == NONE ? groups++ : open;
            filled += item;
            open = group;
            if (filled >= capacity / 2) {
                filled = 0;
                open = NONE;
            }
            return group;
        }
    }
}
