package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.pages.Workspace;
import io.flinkmpc.rounds.OperatorCounts.Figure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;

/** One worker in one round: it takes all its blocks, then runs the round's steps in order. */
@Internal
public final class RoundWork {
    private final Plan plan;
    private final int round;
    private final int index;
    private final Workspace workspace;
    private final Exchange exchange;
    private final PageSink results;
    private final Map<Object, Object> derived;
    private final Map<Integer, PageStore> stores = new HashMap<>();
    private final Facts facts = new Facts();
    private final OperatorCounts counts = new OperatorCounts();

    /** By table, the operator that first reads it here, and so answers for its spilling. */
    private final Map<Integer, Integer> readers = new HashMap<>();

    private long order;
    private long received;
    private long statistics;
    private long bytes;
    private long emitted;
    private boolean called;

    RoundWork(
            Plan plan,
            int round,
            int index,
            Workspace workspace,
            Exchange exchange,
            PageSink results,
            Map<Object, Object> derived) {
        this.plan = plan;
        this.round = round;
        this.index = index;
        this.workspace = workspace;
        this.exchange = exchange;
        this.results = results;
        this.derived = derived;
        this.order = Block.firstOrder(round, index);
        for (Step step : plan.steps(round)) {
            for (Table table : step.reads()) {
                stores.computeIfAbsent(table.id(), id -> new PageStore(workspace, table.width()));
                readers.putIfAbsent(table.id(), step.operator());
            }
        }
    }

    /** Takes a block from the exchange. This is the one place where load is counted. */
    public void accept(Block block) {
        if (block.target() != index) {
            throw new IllegalStateException(
                    "Worker " + index + " received a page for worker " + block.target());
        }
        received += block.rows();
        bytes += block.wireBytes();
        if (block.isRollCall()) {
            called = true;
            return;
        }
        Table table = plan.table(block.table());
        statistics += table.statistics() ? block.rows() : 0;
        counts.add(table.operator(), Figure.BYTES, block.wireBytes());
        long spilled = workspace.spilledBytes();
        keep(block);
        counts.add(
                readers.getOrDefault(table.id(), table.operator()),
                Figure.SPILLED_BYTES,
                workspace.spilledBytes() - spilled);
    }

    /**
     * Divides the processor time of receiving among the operators, by the bytes of their tables.
     */
    public void chargeReceiving(double nanosPerByte) {
        for (int operator : List.copyOf(counts.operators())) {
            counts.add(
                    operator,
                    Figure.CPU_NANOS,
                    (long) (nanosPerByte * counts.get(operator, Figure.BYTES)));
        }
    }

    /** Whether the roll call came here, which it does at exactly one task for each worker. */
    public boolean wasCalled() {
        return called;
    }

    /** Runs the steps, after the last block. */
    public void finish() {
        for (Step step : plan.steps(round)) {
            long spilled = workspace.spilledBytes();
            long enumerated = workspace.enumerated();
            StepRun run = new StepRun(step);
            try {
                step.run(run);
                run.close();
            } catch (EnoughResults enough) {
                // No round follows, and later steps only have facts left to give.
            }
            counts.add(step.operator(), Figure.CPU_NANOS, CpuClock.lap());
            counts.add(step.operator(), Figure.SPILLED_BYTES, workspace.spilledBytes() - spilled);
            counts.add(step.operator(), Figure.ENUMERATED, workspace.enumerated() - enumerated);
        }
        exchange.call(index);
    }

    /** The tuples, keys and statistics that arrived. */
    public long received() {
        return received;
    }

    /** Those of them that were samples and counts. */
    public long statistics() {
        return statistics;
    }

    /** The size on the wire of all that arrived. */
    public long bytes() {
        return bytes;
    }

    /** The result rows written so far. */
    public long emitted() {
        return emitted;
    }

    public Facts facts() {
        return facts;
    }

    public OperatorCounts counts() {
        return counts;
    }

    private void keep(Block block) {
        PageStore store = stores.get(block.table());
        if (store != null) {
            store.add(block.order(), block.page());
        }
        exchange.forward(block);
    }

    /** The worker as one step sees it. */
    private final class StepRun extends Outlet implements Worker {
        private final Step step;

        StepRun(Step step) {
            super(plan, exchange, counts);
            this.step = step;
        }

        @Override
        public int index() {
            return index;
        }

        @Override
        public int senders() {
            return count();
        }

        @Override
        public long budget() {
            return workspace.budget();
        }

        @Override
        public Workspace workspace() {
            return workspace;
        }

        @Override
        public Facts facts() {
            return facts;
        }

        @Override
        public OperatorCounts counts() {
            return counts;
        }

        @Override
        public PageStore read(Table table) {
            return Objects.requireNonNull(stores.get(declared(table, step.reads()).id()));
        }

        @Override
        public PageSink write(Table table) {
            return entry(declared(table, step.writes()));
        }

        @Override
        public Fanout send(Table table) {
            return targets(declared(table, step.writes()));
        }

        @Override
        public <T> T derive(Object key, Class<T> type, Supplier<T> computation) {
            Object value = derived.get(key);
            if (value == null) {
                value = computation.get();
                derived.put(key, value);
            }
            return type.cast(value);
        }

        @Override
        long nextOrder() {
            return order++;
        }

        @Override
        Optional<PageSink> openOwn(Table table) {
            if (table.route() == Table.Route.RESULT) {
                return Optional.of(new Results());
            }
            Consumer<byte[]> own = page -> keep(new Block(index, table.id(), nextOrder(), page));
            return stores.containsKey(table.id()) || exchange.carries(table)
                    ? Optional.of(new PageBuffer(table.width(), PageBuffer.LARGEST, own))
                    : Optional.empty();
        }

        private Table declared(Table table, List<Table> tables) {
            if (!tables.contains(table)) {
                throw new IllegalStateException(
                        "Step '" + step.name() + "' did not declare " + table);
            }
            return table;
        }
    }

    /** Counts the rows that leave as results. */
    private final class Results implements PageSink {
        @Override
        public void add(Page page) {
            count(page.rows());
            results.add(page);
        }

        @Override
        public boolean takesRuns() {
            return results.takesRuns();
        }

        @Override
        public void addRuns(Runs runs) {
            count(runs.rows());
            results.addRuns(runs);
        }

        private void count(int rows) {
            workspace.checkCancelled();
            if (emitted >= plan.resultsNeeded()) {
                throw new EnoughResults();
            }
            emitted += rows;
        }
    }

    /** Leaves the loops of a step, however deep they are. */
    private static final class EnoughResults extends RuntimeException {
        private static final long serialVersionUID = 1L;

        EnoughResults() {
            super(null, null, false, false);
        }
    }
}
