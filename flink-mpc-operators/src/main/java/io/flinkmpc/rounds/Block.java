package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageCodec;
import org.apache.flink.annotation.Internal;

/** The record that crosses an exchange: one encoded page of one table, for one worker. */
@Internal
public final class Block {
    /** The bytes around a page in an exchange: our header, and Flink's length and tag. */
    private static final int FRAME = 3 * Integer.BYTES + Long.BYTES + Integer.BYTES + 1;

    private static final int ROLL_CALL = -1;

    private final int target;
    private final int table;
    private final long order;
    private final byte[] page;

    /**
     * Creates a block.
     *
     * @param order the place of the page among the table's pages, which receivers sort by, so that
     *     nothing depends on the order of arrival
     */
    public Block(int target, int table, long order, byte[] page) {
        this.target = target;
        this.table = table;
        this.order = order;
        this.page = page;
    }

    /**
     * The order of the first page that a sender writes in a round; later pages count up from it.
     */
    static long firstOrder(int round, int sender) {
        return (long) round << 48 | (long) sender << 32;
    }

    /** A block without tuples, which tells the task that gets it to play a worker. */
    static Block rollCall(int worker) {
        return new Block(worker, ROLL_CALL, 0, new byte[0]);
    }

    public int target() {
        return target;
    }

    public int table() {
        return table;
    }

    public long order() {
        return order;
    }

    /** The encoded page, which nobody changes. */
    public byte[] page() {
        return page;
    }

    public int rows() {
        return isRollCall() ? 0 : PageCodec.rows(page);
    }

    /** The bytes that it takes in an exchange, before any compression. */
    long wireBytes() {
        return (long) FRAME + page.length;
    }

    boolean isRollCall() {
        return table == ROLL_CALL;
    }
}
