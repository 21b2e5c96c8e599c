package io.flinkmpc.rounds;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Collects the tables and steps of a plan. A table's writers are added before its readers. */
@Internal
public final class PlanBuilder {
    /** The weight of a table of statistics, beside the 1 of a table of tuples. */
    public static final double STATISTICS = 0.01;

    private final int workers;
    private final List<Table> tables = new ArrayList<>();
    private final List<Table> inputs = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();

    /** The tables that a growing step writes, or that come of such tables. */
    private final Set<Table> grown = new HashSet<>();

    /** By table, the operators whose result it is. */
    private final Map<Integer, List<Integer>> results = new HashMap<>();

    /** The operators that have been added, but for unused ones. */
    private final Set<Integer> operators = new HashSet<>();

    private String phase = "";
    private String operator = "";
    private int operatorNumber = -1;
    private boolean statistics;
    private double weight = 1;
    private boolean early;
    private boolean unused;
    private Growth growth = Growth.ANY;
    private double expectedBytes = Double.POSITIVE_INFINITY;
    private boolean filtered;
    private boolean grouped;
    private double groupBytes = Double.POSITIVE_INFINITY;
    private long resultsNeeded = Long.MAX_VALUE;

    public PlanBuilder(int workers) {
        if (workers < 1) {
            throw new IllegalArgumentException("A plan needs at least one worker, not " + workers);
        }
        this.workers = workers;
    }

    public int workers() {
        return workers;
    }

    /**
     * The next input of the plan. Its pipes run in the scan, and for steps that read it a {@link
     * Feed} spreads it evenly over the workers.
     */
    public Table input(int width) {
        Table table = table(width, Table.Route.LOCAL);
        inputs.add(table);
        return table;
    }

    /** A new table. One that is broadcast is taken to be small. */
    public Table table(int width, Table.Route route) {
        double own = route == Table.Route.BROADCAST ? weight * STATISTICS : weight;
        Table table = new Table(tables.size(), width, route, own, operatorNumber, statistics);
        tables.add(table);
        return table;
    }

    /** Says about how large the input is, so that light rounds need not have p tasks. */
    public void expectBytes(double bytes, boolean mayBeFarFewer) {
        filtered = mayBeFarFewer;
        expectedBytes = bytes;
    }

    /**
     * Says that the last round sums partial groups, of at most so many bytes; those may be
     * infinite.
     */
    public void expectGroups(double bytes) {
        grouped = true;
        groupBytes = bytes;
    }

    /** Has each worker stop its work once it has given this many results. */
    public void stopAfter(long results) {
        resultsNeeded = results;
    }

    /** Runs an action whose steps have a phase before their names. */
    public void phase(String name, Runnable action) {
        String outer = phase;
        phase = name + ": ";
        action.run();
        phase = outer;
    }

    /**
     * Runs the action that adds an operator. A round with only minor steps is named after it.
     *
     * @param number under which the work of its steps and the bytes of its tables are counted
     */
    public void operator(int number, String name, Runnable action) {
        String outer = operator;
        int outerNumber = operatorNumber;
        operator = name;
        operatorNumber = number;
        if (!unused) {
            operators.add(number);
        }
        action.run();
        operator = outer;
        operatorNumber = outerNumber;
    }

    /** Has all that is written to a table counted as the rows of the current operator. */
    public void countRows(Table result) {
        results.computeIfAbsent(result.id(), id -> new ArrayList<>()).add(operatorNumber);
    }

    /** Runs an action whose steps a finished job has not used, so that they name no round. */
    public void unused(Runnable action) {
        boolean outer = unused;
        unused = true;
        action.run();
        unused = outer;
    }

    /** Runs an action whose tables weigh a factor more in the choice of their way. */
    public <T> T weighing(double factor, Supplier<T> action) {
        double outer = weight;
        weight *= factor;
        T result = action.get();
        weight = outer;
        return result;
    }

    /** Runs an action whose tables hold samples or counts, and no tuples. */
    public <T> T ofStatistics(Supplier<T> action) {
        boolean outer = statistics;
        statistics = true;
        T result = weighing(STATISTICS, action);
        statistics = outer;
        return result;
    }

    /** Runs an action, saying how much its joins are expected to write. */
    public void joining(Growth expected, Runnable action) {
        Growth outer = growth;
        growth = expected;
        action.run();
        growth = outer;
    }

    /** Runs an action whose steps take the first round that they can, unless they give results. */
    public void early(Runnable action) {
        boolean outer = early;
        early = true;
        action.run();
        early = outer;
    }

    /**
     * Adds a step. Its work must depend on nothing but the tables that it reads, since a restarted
     * worker has to agree with those that were not restarted.
     *
     * @param name how the step appears in the name of its round; empty for a minor one
     */
    public void step(String name, List<Table> reads, List<Table> writes, Consumer<Worker> work) {
        add(name, reads, writes, Step.Kind.LINEAR, new Step.Batch(work));
    }

    /**
     * Adds a step that copies its first table to another, changing each page as the worker says.
     * Unlike a pipe it runs at the workers, and may read further tables.
     */
    public void copy(
            String name,
            List<Table> reads,
            Table to,
            Function<Worker, UnaryOperator<Page>> change) {
        Consumer<Worker> work =
                worker ->
                        worker.read(reads.get(0))
                                .forEach(worker.write(to).after(change.apply(worker)));
        step(name, reads, List.of(to), work);
    }

    /** Adds a step that may write far more than it reads, so that each worker needs a task. */
    public void growingStep(
            String name, List<Table> reads, List<Table> writes, Consumer<Worker> work) {
        boolean givesResults =
                writes.stream().anyMatch(table -> table.route() == Table.Route.RESULT);
        Step.Kind kind =
                switch (givesResults && growth != Growth.NONE ? Growth.ANY : growth) {
                    case NONE -> Step.Kind.LINEAR;
                    case LIKE_THE_INPUT ->
                            Double.isFinite(expectedBytes) && Collections.disjoint(grown, reads)
                                    ? Step.Kind.BOUNDED
                                    : Step.Kind.GROWING;
                    case ANY -> Step.Kind.GROWING;
                };
        add(name, reads, writes, kind, new Step.Batch(work));
    }

    /**
     * Adds a step that takes a local table page by page, and is flushed once at the end. Where
     * nothing else reads the table, the step runs inside each of its writers, and the table is
     * neither stored nor moved.
     */
    public void pipe(Table from, List<Table> writes, Function<Sender, PageSink> opener) {
        add("", List.of(from), writes, Step.Kind.PIPE, new Step.Streaming(opener));
    }

    /** Adds a pipe that writes little, and so runs inside the table's writers in any case. */
    public void tap(Table from, List<Table> writes, Function<Sender, PageSink> opener) {
        add("", List.of(from), writes, Step.Kind.TAP, new Step.Streaming(opener));
    }

    /**
     * Adds a pipe that runs in the scan of a table, after the tables that other scans send there
     * have arrived. Nothing but pipes may lie between the scans' inputs and all these tables.
     */
    public void probe(
            Table from, List<Table> sides, List<Table> writes, Function<Worker, PageSink> opener) {
        add(
                "",
                Stream.concat(Stream.of(from), sides.stream()).toList(),
                writes,
                Step.Kind.PIPE,
                new Step.Probing(opener));
    }

    /** Has worker 0 tell the report something, from some broadcast tables. */
    public void report(List<Table> broadcasts, Consumer<Worker> reporter) {
        step(
                "",
                broadcasts,
                List.of(table(0, Table.Route.RESULT)),
                worker -> {
                    if (worker.index() == 0) {
                        reporter.accept(worker);
                    }
                });
    }

    /** Packs the steps into rounds, leaving out those that no result depends on. */
    public Plan build() {
        Schedule schedule = Schedule.of(tables.size(), steps);
        Set<Integer> afterGrowth = new TreeSet<>();
        for (int round = 0; round < schedule.rounds().size(); round++) {
            if (schedule.rounds().get(round).stream()
                    .anyMatch(step -> !Collections.disjoint(grown, step.reads()))) {
                afterGrowth.add(round);
            }
        }
        double lastBytes = grown.isEmpty() ? Math.min(groupBytes, expectedBytes) : groupBytes;
        return new Plan(
                workers,
                List.copyOf(tables),
                List.copyOf(inputs),
                schedule,
                new Volumes(expectedBytes, filtered, lastBytes, grouped, afterGrowth),
                resultsNeeded,
                Map.copyOf(results),
                Set.copyOf(operators));
    }

    private void add(
            String name, List<Table> reads, List<Table> writes, Step.Kind kind, Step.Work work) {
        if (kind == Step.Kind.GROWING || !Collections.disjoint(grown, reads)) {
            grown.addAll(writes);
        }
        String full = phase + (name.isEmpty() ? operator : name);
        Step.Prominence prominence = name.isEmpty() ? Step.Prominence.MINOR : Step.Prominence.NAMED;
        steps.add(
                new Step(
                        full,
                        operatorNumber,
                        unused ? Step.Prominence.UNUSED : prominence,
                        List.copyOf(reads),
                        List.copyOf(writes),
                        kind,
                        early,
                        work));
    }
}
