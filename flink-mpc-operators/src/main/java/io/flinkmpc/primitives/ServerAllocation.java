package io.flinkmpc.primitives;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Server allocation (Hu and Yi, section 2), in two rounds: each owner lays the ranges of its
 * subproblems end to end, and a prefix sum over the owners says where its part begins.
 */
@Internal
public final class ServerAllocation {
    private static final List<Label> ANSWER =
            List.of(
                    Label.statistic("owner"),
                    Label.statistic("offset"),
                    Label.statistic("servers"));

    private final Tickets tickets;
    private final int keyWidth;
    private final Table totals;

    private ServerAllocation(Tickets tickets, int keyWidth, Table totals) {
        this.tickets = tickets;
        this.keyWidth = keyWidth;
        this.totals = totals;
    }

    /**
     * Each tuple, followed by the first and last server of its subproblem, counted from 0. The
     * ranges are disjoint and leave no gap.
     *
     * @param key the columns that identify a subproblem
     * @param servers the column with its number of servers, at least 1; the largest counts
     * @param range the names of the two new columns
     */
    public static Relation of(
            PlanBuilder plan, Relation input, List<String> key, Label servers, List<Label> range) {
        ServerAllocation allocation =
                new ServerAllocation(
                        Tickets.issue(plan, input, key, servers, ANSWER),
                        key.size(),
                        plan.table(1, Table.Route.BROADCAST));
        plan.step(
                "lay out ranges",
                List.of(allocation.tickets.questions().table()),
                List.of(allocation.tickets.answers(), allocation.totals),
                allocation::atOwner);
        Relation answered = allocation.tickets.answered(plan);
        Relation result = Relation.local(plan, Relation.concat(input.columns(), range));
        int[] tuple = answered.positions(input.columns());
        int[] answer = answered.positions(ANSWER);
        plan.step(
                "",
                List.of(answered.table(), allocation.totals),
                List.of(result.table()),
                worker -> {
                    long[] starts = allocation.startsOfOwners(worker);
                    worker.read(answered.table())
                            .forEach(
                                    page ->
                                            worker.write(result.table())
                                                    .add(
                                                            page.select(tuple)
                                                                    .with(
                                                                            ranges(
                                                                                    page.select(
                                                                                            answer),
                                                                                    starts))));
                });
        return result;
    }

    private void atOwner(Worker worker) {
        long[] used = {0};
        tickets.forEachPiece(worker, piece -> used[0] = layOut(worker, piece, used[0]));
        Column total = new Column();
        total.addWord(used[0]);
        worker.write(totals).add(new Page(1, total));
    }

    /** Places a piece's subproblems from {@code start} on, and returns where they end. */
    private long layOut(Worker worker, PageStore questions, long start) {
        int amount = tickets.questions().position(Tickets.AMOUNT);
        KeyTable keys = new KeyTable(keyWidth);
        Column sizes = new Column();
        questions.forEach(
                page -> {
                    int[] groups = keys.add(tickets.keysOf(page));
                    while (sizes.size() < keys.size()) {
                        sizes.addWord(0);
                    }
                    for (int row = 0; row < groups.length; row++) {
                        sizes.setWord(
                                groups[row],
                                Math.max(sizes.word(groups[row]), page.column(amount).word(row)));
                    }
                });
        Page layout = new Page(ANSWER.size());
        long end = start;
        for (int group = 0; group < keys.size(); group++) {
            layout.column(0).addWord(worker.index());
            layout.column(1).addWord(end);
            layout.column(2).addWord(sizes.word(group));
            end = Math.addExact(end, sizes.word(group));
        }
        questions.forEach(
                page -> {
                    Page own = layout.gather(keys.find(tickets.keysOf(page)), page.rows());
                    tickets.answer(worker, page, own.column(0), own.column(1), own.column(2));
                });
        return end;
    }

    /** Every owner broadcasts one total, so row i is that of worker i. */
    private long[] startsOfOwners(Worker worker) {
        Column used = worker.read(totals).readAll().column(0);
        long[] starts = new long[worker.count() + 1];
        for (int owner = 0; owner < worker.count(); owner++) {
            starts[owner + 1] = Math.addExact(starts[owner], used.word(owner));
        }
        return starts;
    }

    private static Page ranges(Page answers, long[] starts) {
        Page ranges = new Page(2);
        for (int row = 0; row < answers.rows(); row++) {
            long first = starts[(int) answers.column(0).word(row)] + answers.column(1).word(row);
            ranges.column(0).addWord(first);
            ranges.column(1).addWord(first + answers.column(2).word(row) - 1);
        }
        return ranges;
    }
}
