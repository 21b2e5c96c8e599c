package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/**
 * Deals one sender's part of an input out to the workers in turn, which gives the even start that
 * the MPC model assumes. It looks at no value, so no skew can upset it. A broadcast input goes to
 * all.
 */
@Internal
public final class Feed implements PageSink {
    private final Fanout fanout;
    private final boolean broadcast;
    private final int workers;
    private int next;
    private long order;

    Feed(Table table, int workers, int sender, Consumer<Block> exchange) {
        this.broadcast = table.route() == Table.Route.BROADCAST || workers == 1;
        this.workers = workers;
        this.next = (sender + table.id()) % workers;
        this.order = Block.firstOrder(0, sender);
        this.fanout =
                new Fanout(
                        table.width(),
                        broadcast ? 1 : workers,
                        (page, first) -> {
                            for (int target = first;
                                    target < (broadcast ? workers : first + 1);
                                    target++) {
                                exchange.accept(new Block(target, table.id(), order, page));
                            }
                            order++;
                        });
    }

    @Override
    public void add(Page page) {
        if (broadcast) {
            fanout.to(0).add(page);
            return;
        }
        int[] rows = new int[page.rows() / workers + 1];
        for (int first = 0; first < Math.min(workers, page.rows()); first++) {
            int count = 0;
            for (int row = first; row < page.rows(); row += workers) {
                rows[count++] = row;
            }
            fanout.to((next + first) % workers).addRows(page, rows, 0, count);
        }
        next = (next + page.rows()) % workers;
    }

    @Override
    public void flush() {
        fanout.flush();
    }
}
