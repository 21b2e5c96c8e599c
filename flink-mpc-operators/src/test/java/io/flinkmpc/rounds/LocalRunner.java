package io.flinkmpc.rounds;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;

/** Runs the steps of a plan in one thread, with the same pages and the same counting as a job. */
public final class LocalRunner {
    private final Plan plan;
    private long budget = 64 << 20;
    private Random arrival;

    public LocalRunner(Plan plan) {
        this.plan = plan;
    }

    /** The loads of a run, by round and worker. */
    public record Outcome(List<String> rounds, long[][] received, long[] emitted, Facts facts) {
        public long peakLoad() {
            return Arrays.stream(received).flatMapToLong(Arrays::stream).max().orElseThrow();
        }

        public long out() {
            return Arrays.stream(emitted).sum();
        }

        /** The busiest worker's output over the mean. */
        public double imbalance() {
            return (double) Arrays.stream(emitted).max().orElseThrow() * emitted.length / out();
        }
    }

    /** Sets the heap budget of each worker; a tiny one forces the out-of-core paths. */
    public LocalRunner budget(long bytes) {
        budget = bytes;
        return this;
    }

    /** Delivers blocks in a random order, and has each worker derive shared values by itself. */
    public LocalRunner shuffled(long seed) {
        arrival = new Random(seed);
        return this;
    }

    /** Runs the plan on one page for each input. */
    public Outcome run(List<Page> inputs, PageSink results) {
        List<List<Block>> inboxes = inboxes();
        for (int input = 0; input < inputs.size(); input++) {
            Feed feed = plan.feed(input, 0, deliverTo(inboxes));
            feed.add(inputs.get(input));
            feed.flush();
        }
        List<String> rounds = plan.rounds();
        long[][] received = new long[rounds.size()][plan.workers()];
        long[] emitted = new long[plan.workers()];
        Facts facts = new Facts();
        for (int round = 0; round < rounds.size(); round++) {
            List<List<Block>> next = inboxes();
            Map<Object, Object> derived = new HashMap<>();
            for (int worker = 0; worker < plan.workers(); worker++) {
                RoundWork work =
                        plan.open(
                                round, worker, new HeapWorkspace(budget), deliverTo(next), results);
                List<Block> inbox = inboxes.set(worker, List.of());
                if (arrival == null) {
                    work.shareDerived(derived);
                } else {
                    Collections.shuffle(inbox, arrival);
                }
                inbox.forEach(work::accept);
                work.finish();
                received[round][worker] = work.received();
                emitted[worker] += work.emitted();
                facts.addAll(work.facts());
            }
            inboxes = next;
        }
        return new Outcome(rounds, received, emitted, facts);
    }

    private List<List<Block>> inboxes() {
        List<List<Block>> inboxes = new ArrayList<>();
        for (int worker = 0; worker < plan.workers(); worker++) {
            inboxes.add(new ArrayList<>());
        }
        return inboxes;
    }

    private static Consumer<Block> deliverTo(List<List<Block>> inboxes) {
        return block -> inboxes.get(block.target()).add(block);
    }
}
