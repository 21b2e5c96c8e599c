package io.flinkmpc.primitives;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/**
 * A question from each worker to the owner of each of its keys. The tuples stay where they are, and
 * those with one key share a ticket that the answer bears, so a frequent key costs its owner about
 * p messages.
 */
final class Tickets {
    /** The column of a waiting tuple with the number of those before it that have its ticket. */
    static final Label RANK = Label.statistic("rank");

    /** The column of a question with its amount. */
    static final Label AMOUNT = Label.statistic("amount");

    private static final Label TICKET = Label.statistic("ticket");
    private static final Label ASKER = Label.statistic("asker");

    private final Relation input;
    private final List<String> key;
    private final @Nullable Label amount;
    private final Relation waiting;
    private final Relation questions;
    private final Relation answers;

    private Tickets(
            PlanBuilder plan,
            Relation input,
            List<String> key,
            @Nullable Label amount,
            List<Label> answer) {
        this.input = input;
        this.key = key;
        this.amount = amount;
        waiting = Relation.local(plan, Relation.concat(input.columns(), List.of(TICKET, RANK)));
        questions =
                Relation.create(
                        plan, Label.concat(key, List.of(ASKER, TICKET, AMOUNT)), Table.Route.SENT);
        answers = Relation.create(plan, Relation.concat(List.of(TICKET), answer), Table.Route.SENT);
    }

    /**
     * Adds the step that asks.
     *
     * @param amount the column whose largest word is a ticket's amount; null to count its tuples
     * @param answer the names of the words in an answer
     */
    static Tickets issue(
            PlanBuilder plan,
            Relation input,
            List<String> key,
            @Nullable Label amount,
            List<Label> answer) {
        Tickets tickets = new Tickets(plan, input, key, amount, answer);
        plan.step(
                "group keys",
                List.of(input.table()),
                List.of(tickets.waiting.table(), tickets.questions.table()),
                tickets::ask);
        return tickets;
    }

    /** The table that the owners' step reads. */
    Relation questions() {
        return questions;
    }

    /** The table that the owners' step writes, through {@link #answer}. */
    Table answers() {
        return answers.table();
    }

    /** At the owner: its questions, in pieces of whole keys that a {@link KeyTable} can hold. */
    void forEachPiece(Worker worker, Consumer<PageStore> consumer) {
        Pieces.forEach(
                List.of(worker.read(questions.table())),
                List.of(questions.keyPositions(key)),
                piece -> consumer.accept(piece.get(0)));
    }

    Page keysOf(Page asked) {
        return asked.select(questions.keyPositions(key));
    }

    /** At the owner: answers a page of questions, row by row. */
    void answer(Worker worker, Page asked, Column... words) {
        Column askers = asked.column(questions.position(ASKER));
        int[] targets = new int[asked.rows()];
        Arrays.setAll(targets, row -> (int) askers.word(row));
        worker.send(answers.table())
                .send(asked.select(questions.position(TICKET)).with(words), targets);
    }

    /** Adds the step after the owners': each tuple, followed by its ticket, rank and answer. */
    Relation answered(PlanBuilder plan) {
        List<Label> answer = answers.columns().subList(1, answers.columns().size());
        Relation answered = Relation.local(plan, Relation.concat(waiting.columns(), answer));
        int[] ticket = {waiting.position(TICKET)};
        Answers.match(
                plan,
                "collect answers",
                answers.table(),
                waiting.table(),
                ticket,
                answered.table());
        return answered;
    }

    private void ask(Worker worker) {
        long[] issued = {0};
        worker.read(input.table())
                .forEachChunk(
                        SumByKey.localLimit(worker) / 2,
                        chunk -> issued[0] += ask(worker, chunk, issued[0]));
    }

    /** Issues tickets from {@code first} on, and returns how many. */
    private int ask(Worker worker, Page chunk, long first) {
        KeyTable keys = new KeyTable(key.size());
        int[] groups = keys.add(chunk.select(input.keyPositions(key)));
        Column given = amount == null ? null : chunk.column(input.position(amount));
        long[] counts = new long[keys.size()];
        long[] largest = new long[keys.size()];
        Column tickets = new Column();
        Column ranks = new Column();
        for (int row = 0; row < groups.length; row++) {
            tickets.addWord(first + groups[row]);
            ranks.addWord(counts[groups[row]]++);
            if (given != null) {
                largest[groups[row]] = Math.max(largest[groups[row]], given.word(row));
            }
        }
        worker.write(waiting.table()).add(chunk.with(tickets, ranks));
        Page asked = new Page(3);
        for (int group = 0; group < keys.size(); group++) {
            asked.column(0).addWord(worker.index());
            asked.column(1).addWord(first + group);
            asked.column(2).addWord(given == null ? counts[group] : largest[group]);
        }
        worker.send(questions.table())
                .send(keys.keys().with(asked), SumByKey.owners(keys.keys(), worker.count()));
        return keys.size();
    }
}
