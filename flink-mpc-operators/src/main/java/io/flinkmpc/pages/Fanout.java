package io.flinkmpc.pages;

import java.util.Arrays;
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
        int[] rows = new int[page.rows()];
        Arrays.setAll(rows, row -> row);
        send(page, rows, targets, rows.length);
    }

    /** Sends row {@code rows[i]} to {@code targets[i]}, for each i below {@code count}. */
    public void send(Page page, int[] rows, int[] targets, int count) {
        int[] ends = new int[buffers.length + 1];
        for (int i = 0; i < count; i++) {
            if (targets[i] >= 0) {
                ends[targets[i] + 1]++;
            }
        }
        for (int target = 0; target < buffers.length; target++) {
            ends[target + 1] += ends[target];
        }
        int[] sorted = new int[ends[buffers.length]];
        for (int i = 0; i < count; i++) {
            if (targets[i] >= 0) {
                sorted[ends[targets[i]]++] = rows[i];
            }
        }
        for (int target = 0, from = 0; target < buffers.length; from = ends[target++]) {
            if (ends[target] > from) {
                to(target).addRows(page, sorted, from, ends[target]);
            }
        }
    }

    /** A sink that deals rows out in turn. It looks at no value, so no skew can upset it. */
    public PageSink inTurn(int firstTarget) {
        int targets = buffers.length;
        int[] next = {firstTarget % targets};
        return page -> {
            int[] rows = new int[page.rows() / targets + 1];
            for (int first = 0; first < Math.min(targets, page.rows()); first++) {
                int count = 0;
                for (int row = first; row < page.rows(); row += targets) {
                    rows[count++] = row;
                }
                to((next[0] + first) % targets).addRows(page, rows, 0, count);
            }
            next[0] = (next[0] + page.rows()) % targets;
        };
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
