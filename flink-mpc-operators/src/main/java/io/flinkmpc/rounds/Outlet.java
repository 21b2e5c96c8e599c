package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/** What a scan or one step writes to: buffers for its tables, and the pipes that read them. */
abstract class Outlet implements Sender {
    private final Plan plan;
    private final Exchange exchange;
    private final OperatorCounts counts;
    private final Map<Table, PageSink> entries = new HashMap<>();
    private final List<PageSink> buffers = new ArrayList<>();
    private final Map<Table, Fanout> fanouts = new LinkedHashMap<>();
    private final TreeMap<Integer, PageSink> pipes = new TreeMap<>();

    Outlet(Plan plan, Exchange exchange, OperatorCounts counts) {
        this.counts = counts;
        this.plan = plan;
        this.exchange = exchange;
    }

    /** The place of the next page among those of its table. */
    abstract long nextOrder();

    /** Opens a local table for the steps that read it, if any do, or the result. */
    abstract Optional<PageSink> openOwn(Table table);

    PageSink openPipe(Step pipe) {
        return pipe.open(new PipeView());
    }

    @Override
    public final int count() {
        return plan.workers();
    }

    @Override
    public PageSink write(Table table) {
        return entry(table);
    }

    @Override
    public Fanout send(Table table) {
        return targets(table);
    }

    final PageSink entry(Table table) {
        PageSink entry = entries.get(table);
        if (entry == null) {
            entry = open(table);
            entries.put(table, entry);
        }
        return entry;
    }

    final Fanout targets(Table table) {
        if (table.route() != Table.Route.SENT) {
            throw new IllegalArgumentException(table + " takes no targets");
        }
        return fanout(table);
    }

    /** Flushes the pipes, each before those that it writes to, and then the buffers. */
    final void close() {
        while (!pipes.isEmpty()) {
            pipes.pollFirstEntry().getValue().flush();
        }
        buffers.forEach(PageSink::flush);
        fanouts.values().forEach(Fanout::flush);
    }

    final Fanout fanout(Table table) {
        return fanouts.computeIfAbsent(
                table,
                unused ->
                        new Fanout(
                                table.width(),
                                count(),
                                (page, target) ->
                                        forward(
                                                table,
                                                new Block(target, table.id(), nextOrder(), page))));
    }

    private void forward(Table table, Block block) {
        if (table.route() == Table.Route.SENT) {
            countRows(table, block.rows());
        }
        exchange.forward(block);
    }

    private void countRows(Table table, int rows) {
        for (int operator : plan.operatorsOf(table)) {
            counts.add(operator, OperatorCounts.Figure.ROWS, rows);
        }
    }

    private PageSink open(Table table) {
        if (table.route() == Table.Route.SENT) {
            throw new IllegalArgumentException(table + " needs targets");
        }
        if (table.route() == Table.Route.RESULT) {
            return openOwn(table).orElseThrow();
        }
        List<PageSink> takers = new ArrayList<>();
        (table.route() == Table.Route.LOCAL ? openOwn(table) : openBroadcast(table))
                .ifPresent(takers::add);
        buffers.addAll(takers);
        for (int number : plan.pipesOf(table)) {
            PageSink pipe = openPipe(plan.pipe(number));
            pipes.put(number, pipe);
            takers.add(pipe);
        }
        if (!plan.operatorsOf(table).isEmpty()) {
            takers.add(page -> countRows(table, page.rows()));
        }
        return page -> takers.forEach(taker -> taker.add(page));
    }

    private Optional<PageSink> openBroadcast(Table table) {
        // Flink itself copies what goes to a scan.
        int copies = table.route() == Table.Route.TO_SCAN ? 1 : count();
        Consumer<byte[]> toAll =
                page -> {
                    long order = nextOrder();
                    for (int target = 0; target < copies; target++) {
                        exchange.forward(new Block(target, table.id(), order, page));
                    }
                };
        return exchange.carries(table)
                ? Optional.of(new PageBuffer(table.width(), PageBuffer.LARGEST, toAll))
                : Optional.empty();
    }

    /** A pipe writes its own tables, which the step around it has not declared. */
    private final class PipeView implements Sender {
        @Override
        public int index() {
            return Outlet.this.index();
        }

        @Override
        public int senders() {
            return Outlet.this.senders();
        }

        @Override
        public int count() {
            return Outlet.this.count();
        }

        @Override
        public long budget() {
            return Outlet.this.budget();
        }

        @Override
        public PageSink write(Table table) {
            return entry(table);
        }

        @Override
        public Fanout send(Table table) {
            return targets(table);
        }
    }
}
