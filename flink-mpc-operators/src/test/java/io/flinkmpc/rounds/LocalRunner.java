package io.flinkmpc.rounds;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanPrinter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the steps of a plan in one thread, with the same pages and the same counting as a job. */
public final class LocalRunner {
    private final Plan plan;
    private PhysicalPlan physical;
    private long budget = 64 << 20;
    private int senders = 2;
    private Random arrival;

    public LocalRunner(Plan plan) {
        this.plan = plan;
    }

    public LocalRunner(PhysicalPlan physical) {
        this(Lowering.lower(physical));
        this.physical = physical;
    }

    /** The loads of a run, by round and worker. */
    public record Outcome(
            List<String> rounds,
            long[][] received,
            long[][] bytes,
            long[] emitted,
            Facts facts,
            long enumerated,
            PhysicalPlan physical) {
        public long peakLoad() {
            return Arrays.stream(received).flatMapToLong(Arrays::stream).max().orElseThrow();
        }

        /** All that was received. */
        public long moved() {
            return Arrays.stream(received).flatMapToLong(Arrays::stream).sum();
        }

        public long pathBytes() {
            return Arrays.stream(bytes)
                    .mapToLong(round -> Arrays.stream(round).max().orElseThrow())
                    .sum();
        }

        public long out() {
            return Arrays.stream(emitted).sum();
        }

        /** The busiest worker's output over the mean. */
        public double imbalance() {
            return (double) Arrays.stream(emitted).max().orElseThrow() * emitted.length / out();
        }

        public String algorithm() {
            return new PlanPrinter(physical, facts).algorithm();
        }

        /** The names of the operators that ran, from the top down. */
        public List<String> operators() {
            return names(new PlanPrinter(physical, facts).tree()).toList();
        }

        private static Stream<String> names(PlanPrinter.Entry entry) {
            return Stream.concat(
                    Stream.of(entry.operator()), entry.inputs().stream().flatMap(Outcome::names));
        }

        /** What the report would say of the plan that ran. */
        public String reason() {
            return new PlanPrinter(physical, facts).reason();
        }
    }

    /** Sets the heap budget of each worker; a tiny one forces the out-of-core paths. */
    public LocalRunner budget(long bytes) {
        budget = bytes;
        return this;
    }

    /** Sets the number of tasks that scan each input, each a range of it. */
    public LocalRunner senders(int count) {
        senders = count;
        return this;
    }

    /** Delivers blocks in a random order, and has each worker derive shared values by itself. */
    public LocalRunner shuffled(long seed) {
        arrival = new Random(seed);
        return this;
    }

    /** Runs the plan on one page for each input. */
    public Outcome run(List<Page> inputs, PageSink results) {
        List<String> rounds = plan.rounds();
        ExchangeRouting routing =
                ExchangeRouting.skipping(
                        plan,
                        IntStream.range(0, inputs.size()).mapToObj(List::of).toList(),
                        input -> 2);
        Map<List<Integer>, List<Block>> inboxes = new HashMap<>();
        ObjIntConsumer<Block> post =
                (block, round) ->
                        inboxes.computeIfAbsent(
                                        List.of(round, block.target()), unused -> new ArrayList<>())
                                .add(block);
        List<String> reported = plan.reportedRounds();
        int before = reported.size() - rounds.size();
        long[][] received = new long[reported.size()][plan.workers()];
        long[][] bytes = new long[reported.size()][plan.workers()];
        List<Integer> unread = new ArrayList<>(IntStream.range(0, inputs.size()).boxed().toList());
        while (!unread.isEmpty()) {
            Integer input =
                    unread.stream()
                            .filter(
                                    own ->
                                            unread.stream()
                                                    .noneMatch(
                                                            other ->
                                                                    routing.scans()
                                                                            .get(other)
                                                                            .scans()
                                                                            .contains(own)))
                            .findFirst()
                            .orElseThrow();
            unread.remove(input);
            Exchange exchange = new Exchange(routing.scans().get(input), post);
            List<Block> sent =
                    inboxes.getOrDefault(List.of(ExchangeRouting.scanOf(input), 0), List.of());
            for (int sender = 0; sender < senders; sender++) {
                SideInputs sides = new SideInputs(plan, new HeapWorkspace(budget));
                sent.forEach(sides::accept);
                received[0][sender % plan.workers()] += sides.received();
                bytes[0][sender % plan.workers()] += sides.bytes();
                scan(
                        input,
                        inputs.get(input),
                        new Feed.Task(sender, senders, budget, sides),
                        exchange);
            }
            IntStream.range(0, plan.workers()).forEach(exchange::call);
        }
        long[] emitted = new long[plan.workers()];
        Facts facts = new Facts();
        long enumerated = 0;
        for (int round = 0; round < rounds.size(); round++) {
            Exchange exchange = new Exchange(routing.rounds().get(round), post);
            Map<Object, Object> shared = new HashMap<>();
            for (int worker = 0; worker < plan.workers(); worker++) {
                HeapWorkspace workspace = new HeapWorkspace(budget);
                RoundWork work =
                        plan.open(
                                round,
                                worker,
                                workspace,
                                exchange,
                                results,
                                arrival == null ? shared : new HashMap<>());
                List<Block> inbox =
                        Objects.requireNonNullElseGet(
                                inboxes.remove(List.of(round, worker)), ArrayList::new);
                if (arrival != null) {
                    Collections.shuffle(inbox, arrival);
                }
                inbox.forEach(work::accept);
                if (work.wasCalled() != plan.isElastic(round)) {
                    throw new AssertionError("The roll call of round " + round + " is wrong");
                }
                work.finish();
                received[before + round][worker] = work.received();
                bytes[before + round][worker] = work.bytes();
                emitted[worker] += work.emitted();
                facts.addAll(work.facts());
                enumerated += workspace.enumerated();
            }
        }
        return new Outcome(reported, received, bytes, emitted, facts, enumerated, physical);
    }

    private void scan(int input, Page tuples, Feed.Task task, Exchange exchange) {
        Feed feed = plan.feed(input, task, exchange);
        int end = (int) ((task.index() + 1L) * tuples.rows() / senders);
        for (int from = (int) ((long) task.index() * tuples.rows() / senders);
                from < end;
                from += Page.ROWS) {
            Page page = new Page(tuples.width());
            page.addRange(tuples, from, Math.min(end, from + Page.ROWS));
            feed.add(page);
        }
        feed.flush();
    }
}
