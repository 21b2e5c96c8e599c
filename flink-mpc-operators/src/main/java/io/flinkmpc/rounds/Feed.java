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
    private final OperatorCounts counts = new OperatorCounts();
    private final int operator;

    Feed(Plan plan, int input, int sender, int senders, long budget, Exchange exchange) {
        this.outlet =
                new Outlet(plan, exchange, counts) {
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
        this.operator = plan.input(input).operator();
    }

    /** Counts processor time as that of this input's scan. */
    public void charge(long nanos) {
        counts.add(operator, OperatorCounts.Figure.CPU_NANOS, nanos);
    }

    /** What the scan and its pipes have done. */
    public OperatorCounts counts() {
        return counts;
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
