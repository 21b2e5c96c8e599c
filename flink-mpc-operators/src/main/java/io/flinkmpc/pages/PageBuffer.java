package io.flinkmpc.pages;

import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.apache.flink.annotation.Internal;

/** Collects rows and hands them on as encoded pages of about a given size. */
@Internal
public final class PageBuffer implements PageSink {
    /** The most bytes that a buffer is asked to hold. */
    public static final int LARGEST = 128 << 10;

    /**
     * Rows are taken in slices, which end early where long byte strings would overfill the page.
     */
    private static final int SLICE = 256;

    private final Page page;
    private final int limit;
    private final Consumer<byte[]> consumer;

    public PageBuffer(int width, int limit, Consumer<byte[]> consumer) {
        this.page = new Page(width);
        this.limit = limit;
        this.consumer = consumer;
    }

    /** The size for each of several buffers that are open at once. */
    public static int sizeAmong(int buffers) {
        return Math.max(4 << 10, Math.min(LARGEST, (2 << 20) / buffers));
    }

    @Override
    public void add(Page source) {
        addRange(source, 0, source.rows());
    }

    public void addRange(Page source, int from, int to) {
        int start = from;
        while (start < to) {
            int end = sliceEnd(source, row -> row, start, to);
            page.addRange(source, start, end);
            flushIfFull();
            start = end;
        }
    }

    public void addRows(Page source, int[] selection, int from, int to) {
        int start = from;
        while (start < to) {
            int end = sliceEnd(source, index -> selection[index], start, to);
            page.addRows(source, selection, start, end);
            flushIfFull();
            start = end;
        }
    }

    @Override
    public void flush() {
        if (page.rows() > 0) {
            consumer.accept(PageCodec.encode(page));
            page.clear();
        }
    }

    private int sliceEnd(Page source, IntUnaryOperator rowAt, int start, int to) {
        int last = Math.min(to, start + SLICE);
        if (source.isPlain()) {
            return last;
        }
        int end = start;
        for (long bytes = 0; end < last && bytes < limit; end++) {
            bytes += source.heapBytes(rowAt.applyAsInt(end));
        }
        return end;
    }

    private void flushIfFull() {
        if (page.footprint() >= limit) {
            flush();
        }
    }
}
