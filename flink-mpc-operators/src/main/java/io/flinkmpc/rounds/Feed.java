package io.flinkmpc.rounds;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.Optional;
import org.apache.flink.annotation.Internal;

/**
 * One sender's part of an input, on its way through the input's pipes. What steps will read is sent
 * to the workers round-robin, which gives the even start that the MPC model assumes.
 */
@Internal
public final class Feed implements PageSink {
    private final Outlet outlet;
    private final PageSink entry;

    Feed(Plan plan, int input, int sender, int senders, long budget, Exchange exchange) {
        this.outlet =
                new Outlet(plan, exchange) {
                    private long order = Block.firstOrder(-1 - input, sender);

                    @Override
                    public int index() {
                        return sender;
                    }

                    @Override
                    public int senders() {
                        return senders;
                    }

                    @Override
                    public long budget() {
                        return budget;
                    }

                    @Override
                    long nextOrder() {
                        return order++;
                    }

                    @Override
                    Optional<PageSink> openOwn(Table table) {
                        return exchange.carries(table)
                                ? Optional.of(fanout(table).inTurn(sender + table.id()))
                                : Optional.empty();
                    }
                };
        this.entry = outlet.write(plan.input(input));
    }

    @Override
    public void add(Page page) {
        entry.add(page);
    }

    /** Ends the input. */
    @Override
    public void flush() {
        outlet.close();
    }
}
