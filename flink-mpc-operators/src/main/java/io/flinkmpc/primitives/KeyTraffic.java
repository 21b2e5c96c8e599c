package io.flinkmpc.primitives;

import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** What one side of a {@link KeyGroups} sends to the owners, keeps back, and is answered. */
final class KeyTraffic {
    /**
     * A key with up to this many tuples at a worker sends them all: an answer would cost as much.
     */
    private static final int RARE = 2;

    /** The column that names the worker whose other tuples wait, or holds -1. */
    private static final Label WAITING_AT = Label.statistic("waitingAt");

    private final List<String> key;
    private final Side side;
    private final Relation sent;
    private final Relation waiting;
    private final Relation answers;
    private final Relation matched;

    private KeyTraffic(PlanBuilder plan, List<String> key, Side side, List<Label> allSums) {
        this.key = key;
        this.side = side;
        List<Label> columns = side.relation().columns();
        List<Label> travelling =
                side.keepsTuples()
                        ? Relation.concat(columns, List.of(WAITING_AT))
                        : Label.attributes(key);
        sent = Relation.create(plan, Relation.concat(travelling, side.names()), Table.Route.SENT);
        waiting = Relation.local(plan, columns);
        answers = Relation.create(plan, Label.concat(key, allSums), Table.Route.SENT);
        matched = Relation.local(plan, Relation.concat(columns, allSums));
    }

    /** Adds the step that sends. */
    static KeyTraffic send(
            PlanBuilder plan, String name, List<String> key, Side side, List<Label> allSums) {
        KeyTraffic traffic = new KeyTraffic(plan, key, side, allSums);
        Table tuples = side.relation().table();
        if (side.keepsTuples()) {
            plan.step(
                    "prepare " + name,
                    List.of(tuples),
                    List.of(traffic.sent.table(), traffic.waiting.table()),
                    worker ->
                            worker.read(tuples)
                                    .forEachChunk(
                                            SumByKey.localLimit(worker) / 4,
                                            chunk -> traffic.sendTuples(worker, chunk)));
        } else {
            plan.pipe(tuples, List.of(traffic.sent.table()), traffic::sendSums);
        }
        return traffic;
    }

    Relation sent() {
        return sent;
    }

    Relation matched() {
        if (!side.keepsTuples()) {
            throw new IllegalStateException("Only the sums of " + side.relation() + " were kept");
        }
        return matched;
    }

    List<Table> writtenByOwner() {
        return List.of(answers.table(), matched.table());
    }

    /** At the owner: sums what arrived, by key, adding the keys to the table or looking them up. */
    GroupSums sum(PageStore arrived, KeyTable keys, boolean adding) {
        GroupSums sums = new GroupSums(side.annotations());
        int[] keyColumns = sent.keyPositions(key);
        int[] terms = sent.positions(side.names());
        arrived.forEach(
                page -> {
                    Page own = page.select(keyColumns);
                    int[] groups = adding ? keys.add(own) : keys.find(own);
                    sums.add(page.select(terms), groups, keys.size());
                });
        return sums;
    }

    /**
     * At the owner: gives the sums to the tuples that arrived, and to the workers where more wait.
     */
    void answer(Worker worker, PageStore arrived, KeyTable keys, Page sums, boolean[] common) {
        if (!side.keepsTuples()) {
            return;
        }
        int[] keyColumns = sent.keyPositions(key);
        int[] tuple = sent.positions(side.relation().columns());
        int waitingAt = sent.position(WAITING_AT);
        int[] sumColumns =
                IntStream.range(sent.columns().size(), sent.columns().size() + sums.width())
                        .toArray();
        arrived.forEach(
                page -> {
                    int[] groups = keys.find(page.select(keyColumns));
                    for (int row = 0; row < groups.length; row++) {
                        groups[row] = groups[row] >= 0 && common[groups[row]] ? groups[row] : -1;
                    }
                    Page found = Answers.attach(page, groups, sums);
                    Page own = found.select(sumColumns);
                    worker.write(matched.table()).add(found.select(tuple).with(own));
                    int[] targets = new int[found.rows()];
                    Arrays.setAll(targets, row -> (int) found.column(waitingAt).word(row));
                    worker.send(answers.table()).send(found.select(keyColumns).with(own), targets);
                });
    }

    /** Adds the step in which the tuples that waited meet their answers. */
    void matchWaiting(PlanBuilder plan, String name) {
        Answers.match(
                plan,
                "finish " + name,
                answers.table(),
                waiting.table(),
                waiting.keyPositions(key),
                matched.table());
    }

    private PageSink sendSums(Sender sender) {
        PageSink combiner =
                SumByKey.toOwners(
                        sender, sent.table(), key.size(), side.annotations(), SumByKey.OWNER_SEED);
        int[] keyColumns = side.relation().keyPositions(key);
        return combiner.after(page -> page.select(keyColumns).with(side.terms(page)));
    }

    private void sendTuples(Worker worker, Page chunk) {
        Page keys = chunk.select(side.relation().keyPositions(key));
        KeyTable table = new KeyTable(key.size());
        int[] groups = table.add(keys);
        int[] sizes = new int[table.size()];
        for (int group : groups) {
            sizes[group]++;
        }
        // Each tuple that travels gets a number, and carries the sums of those that it stands for.
        int[] carrierOfGroup = new int[table.size()];
        int[] carriers = new int[groups.length];
        int[] travellers = new int[groups.length];
        Column waitingAt = new Column();
        for (int row = 0, seen = 0; row < groups.length; row++) {
            int group = groups[row];
            if (group == seen || sizes[group] <= RARE) {
                carrierOfGroup[group] = waitingAt.size();
                travellers[waitingAt.size()] = row;
                waitingAt.addWord(sizes[group] <= RARE ? -1 : worker.index());
                seen = Math.max(seen, group + 1);
            }
            carriers[row] = carrierOfGroup[group];
        }
        GroupSums sums = new GroupSums(side.annotations());
        sums.add(side.terms(chunk), carriers, waitingAt.size());
        Page leaving =
                waitingAt.size() == chunk.rows() ? chunk : chunk.view(travellers, waitingAt.size());
        int[] owners =
                SumByKey.owners(leaving.select(side.relation().keyPositions(key)), worker.count());
        worker.send(sent.table()).send(leaving.with(waitingAt).with(sums.sums()), owners);
        worker.write(waiting.table()).add(chunk.filter(row -> travellers[carriers[row]] != row));
    }
}
