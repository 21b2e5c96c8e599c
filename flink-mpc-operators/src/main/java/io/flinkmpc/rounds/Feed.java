package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/**
 * Deals one sender's part of an input out to the workers in turn, which gives the even start that
 * the MPC model assumes. It looks at no value, so no skew can upset it.
 */
@Internal
public final class Feed implements PageSink {
    private final Fanout fanout;
    private final int workers;
    private int next;
    private long order;

    Feed(Table table, int workers, int sender, Consumer<Block> exchange) {
        this.workers = workers;
        this.next = (sender + table.id()) % workers;
        this.order = Block.firstOrder(0, sender);
        this.fanout =
                new Fanout(
                        table.width(),
                        workers,
                        (page, target) ->
                                exchange.accept(new Block(target, table.id(), order++, page)));
    }

    @Override
    public void add(Page page) {
        int[] targets = new int[page.rows()];
        for (int row = 0; row < targets.length; row++) {
            targets[row] = next;
            next = next + 1 == workers ? 0 : next + 1;
        }
        fanout.send(page, targets);
    }

    @Override
    public void flush() {
        fanout.flush();
    }
}
