package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.pages.Workspace;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;

/**
 * One worker's task in one round: it takes all its blocks, then runs the round's steps in order.
 */
@Internal
public final class RoundWork {
    private final Plan plan;
    private final int round;
    private final int index;
    private final Workspace workspace;
    private final Consumer<Block> exchange;
    private final PageSink results;
    private final Map<Integer, PageStore> stores = new HashMap<>();
    private final Facts facts = new Facts();
    private Map<Object, Object> derived = new HashMap<>();
    private long order;
    private long received;
    private long emitted;

    RoundWork(
            Plan plan,
            int round,
            int index,
            Workspace workspace,
            Consumer<Block> exchange,
            PageSink results) {
        this.plan = plan;
        this.round = round;
        this.index = index;
        this.workspace = workspace;
        this.exchange = exchange;
        this.results = results;
        this.order = Block.firstOrder(round + 1, index);
        for (Step step : plan.steps(round)) {
            for (Table table : step.reads()) {
                stores.computeIfAbsent(table.id(), id -> new PageStore(workspace, table.width()));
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
        keep(block);
    }

    /** Runs the steps, after the last block. */
    public void finish() {
        for (Step step : plan.steps(round)) {
            StepRun run = new StepRun(step);
            step.work().accept(run);
            run.sinks.values().forEach(PageSink::flush);
            run.fanouts.values().forEach(Fanout::flush);
        }
    }

    /** The tuples, keys and statistics that arrived. */
    public long received() {
        return received;
    }

    /** The result rows written so far. */
    public long emitted() {
        return emitted;
    }

    public Facts facts() {
        return facts;
    }

    /** Lets workers that run in one thread compute each derived value once among them. */
    void shareDerived(Map<Object, Object> shared) {
        derived = shared;
    }

    private void keep(Block block) {
        PageStore store = stores.get(block.table());
        if (store != null) {
            store.add(block.order(), block.page());
        }
        forward(block);
    }

    private void forward(Block block) {
        if (plan.isReadAfter(block.table(), round)) {
            exchange.accept(block);
        }
    }

    /** The worker as one step sees it. */
    private final class StepRun implements Worker {
        private final Step step;
        private final Map<Table, PageSink> sinks = new LinkedHashMap<>();
        private final Map<Table, Fanout> fanouts = new LinkedHashMap<>();

        StepRun(Step step) {
            this.step = step;
        }

        @Override
        public int index() {
            return index;
        }

        @Override
        public int count() {
            return plan.workers();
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
        public PageStore read(Table table) {
            return Objects.requireNonNull(stores.get(declared(table, step.reads()).id()));
        }

        @Override
        public PageSink write(Table table) {
            return sinks.computeIfAbsent(declared(table, step.writes()), this::openSink);
        }

        @Override
        public Fanout send(Table table) {
            return fanouts.computeIfAbsent(declared(table, step.writes()), this::openFanout);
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

        private Fanout openFanout(Table table) {
            if (table.route() != Table.Route.SENT) {
                throw new IllegalArgumentException(table + " takes no targets");
            }
            return new Fanout(
                    table.width(),
                    count(),
                    (page, target) -> forward(new Block(target, table.id(), order++, page)));
        }

        private PageSink openSink(Table table) {
            boolean isRead = stores.containsKey(table.id()) || plan.isReadAfter(table.id(), round);
            return switch (table.route()) {
                case RESULT -> new Results();
                case SENT -> throw new IllegalArgumentException(table + " needs targets");
                case LOCAL, BROADCAST ->
                        isRead
                                ? new PageBuffer(
                                        table.width(),
                                        PageBuffer.LARGEST,
                                        page -> deliver(table, page))
                                : page -> {};
            };
        }

        private void deliver(Table table, byte[] page) {
            if (table.route() == Table.Route.LOCAL) {
                keep(new Block(index, table.id(), order, page));
            } else {
                for (int target = 0; target < count(); target++) {
                    forward(new Block(target, table.id(), order, page));
                }
            }
            order++;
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
            emitted += rows;
        }
    }
}
