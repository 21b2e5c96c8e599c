package io.flinkmpc.primitives;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Brings the answers of keys' owners to the tuples that have waited for them. */
final class Answers {
    private Answers() {}

    /**
     * Adds the step that writes each waiting tuple that has an answer, followed by that answer.
     *
     * @param answers a key, then its answer
     * @param key where the waiting tuples have that key
     */
    static void match(
            PlanBuilder plan, String name, Table answers, Table waiting, int[] key, Table matched) {
        plan.step(
                name,
                List.of(answers, waiting),
                List.of(matched),
                worker ->
                        Pieces.forEach(
                                List.of(worker.read(answers), worker.read(waiting)),
                                List.of(IntStream.range(0, key.length).toArray(), key),
                                piece ->
                                        match(
                                                piece.get(0),
                                                piece.get(1),
                                                key,
                                                worker.write(matched))));
    }

    /** The rows that have a group, each followed by its group's answer. */
    static Page attach(Page page, int[] groups, Page answers) {
        int[] found = Arrays.stream(groups).filter(group -> group >= 0).toArray();
        return page.filter(row -> groups[row] >= 0).with(answers.view(found, found.length));
    }

    private static void match(PageStore answered, PageStore waited, int[] key, PageSink sink) {
        int[] answerColumns = IntStream.range(key.length, answered.width()).toArray();
        KeyTable keys = new KeyTable(key.length);
        Page answers = new Page(answerColumns.length);
        answered.forEach(
                page -> {
                    int[] groups = keys.add(page.first(key.length));
                    Page own = page.select(answerColumns);
                    for (int row = 0; row < groups.length; row++) {
                        // A worker that sent in several chunks is answered once for each.
                        if (groups[row] == answers.rows()) {
                            answers.addRow(own, row);
                        }
                    }
                });
        waited.forEach(page -> sink.add(attach(page, keys.find(page.select(key)), answers)));
    }
}
