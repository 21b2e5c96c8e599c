package io.flinkmpc.primitives;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Multi-numbering (Hu and Yi, section 2), in two rounds and with no sort: a worker tells a key's
 * owner how many tuples it has, and is told where their numbers start.
 */
@Internal
public final class MultiNumbering {
    private static final Label START = Label.statistic("start");

    private MultiNumbering() {}

    /** Each tuple, followed by a number; the tuples with one key get 1, 2, 3 and so on. */
    public static Relation of(PlanBuilder plan, Relation input, List<String> key, Label name) {
        Tickets tickets = Tickets.issue(plan, input, key, null, List.of(START));
        plan.step(
                "hand out numbers",
                List.of(tickets.questions().table()),
                List.of(tickets.answers()),
                worker ->
                        tickets.forEachPiece(
                                worker, piece -> handOut(worker, tickets, key.size(), piece)));
        Relation answered = tickets.answered(plan);
        int[] tuple = answered.positions(input.columns());
        int start = answered.position(START);
        int rank = answered.position(Tickets.RANK);
        return answered.map(
                plan,
                Relation.concat(input.columns(), List.of(name)),
                page -> {
                    Column numbers = new Column();
                    for (int row = 0; row < page.rows(); row++) {
                        numbers.addWord(page.column(start).word(row) + page.column(rank).word(row));
                    }
                    return page.select(tuple).with(numbers);
                });
    }

    private static void handOut(Worker worker, Tickets tickets, int keyWidth, PageStore questions) {
        int amount = tickets.questions().position(Tickets.AMOUNT);
        KeyTable keys = new KeyTable(keyWidth);
        Column next = new Column();
        questions.forEach(
                page -> {
                    int[] groups = keys.add(tickets.keysOf(page));
                    while (next.size() < keys.size()) {
                        next.addWord(1);
                    }
                    Column starts = new Column();
                    for (int row = 0; row < groups.length; row++) {
                        starts.addWord(next.word(groups[row]));
                        next.setWord(groups[row], starts.word(row) + page.column(amount).word(row));
                    }
                    tickets.answer(worker, page, starts);
                });
    }
}
