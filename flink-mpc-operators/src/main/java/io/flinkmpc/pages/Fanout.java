package io.flinkmpc.pages;

import java.util.function.ObjIntConsumer;
import org.apache.flink.annotation.Internal;

/** Deals the rows of pages out to numbered targets, each with a buffer of its own. */
@Internal
public final class Fanout {
    private final int width;
    private final ObjIntConsumer<byte[]> consumer;
    private final PageBuffer[] buffers;

    /** The consumer gets each encoded page with its target. */
    public Fanout(int width, int targets, ObjIntConsumer<byte[]> consumer) {
        this.width = width;
        this.consumer = consumer;
        this.buffers = new PageBuffer[targets];
    }

    /** Sends row i to {@code targets[i]}, or nowhere if that is negative. */
    public void send(Page page, int[] targets) {
        int[] ends = new int[buffers.length + 1];
        for (int row = 0; row < page.rows(); row++) {
            if (targets[row] >= 0) {
                ends[targets[row] + 1]++;
            }
        }
        for (int target = 0; target < buffers.length; target++) {
            ends[target + 1] += ends[target];
        }
        int[] sorted = new int[ends[buffers.length]];
        for (int row = 0; row < page.rows(); row++) {
            if (targets[row] >= 0) {
                sorted[ends[targets[row]]++] = row;
            }
        }
        for (int target = 0, from = 0; target < buffers.length; from = ends[target++]) {
            if (ends[target] > from) {
                to(target).addRows(page, sorted, from, ends[target]);
            }
        }
    }

    /** The buffer of one target. */
    public PageBuffer to(int target) {
        if (buffers[target] == null) {
            int size = PageBuffer.sizeAmong(buffers.length);
            buffers[target] = new PageBuffer(width, size, bytes -> consumer.accept(bytes, target));
        }
        return buffers[target];
    }

    public void flush() {
        for (PageBuffer buffer : buffers) {
            if (buffer != null) {
                buffer.flush();
            }
        }
    }
}
