package io.flinkmpc.pages;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.apache.flink.annotation.Internal;

/** Any number of tuples in a task's workspace, which can be read many times in a fixed order. */
@Internal
public final class PageStore {
    private record Entry(long order, long address, int length, int rows, int footprint) {}

    private final Workspace workspace;
    private final int width;
    private final List<Entry> entries = new ArrayList<>();
    private boolean sorted = true;
    private long rows;
    private long footprint;

    public PageStore(Workspace workspace, int width) {
        this.workspace = workspace;
        this.width = width;
    }

    /** A store of all that a producer gives to its sink. */
    public static PageStore of(Workspace workspace, int width, Consumer<PageSink> producer) {
        PageStore store = new PageStore(workspace, width);
        PageSink appender = store.appender();
        producer.accept(appender);
        appender.flush();
        return store;
    }

    public Workspace workspace() {
        return workspace;
    }

    public int width() {
        return width;
    }

    public long rows() {
        return rows;
    }

    /** The bytes that all tuples would take in memory. */
    public long footprint() {
        return footprint;
    }

    /** Adds an encoded page. Pages are read by rising {@code order}, however they arrived. */
    public void add(long order, byte[] bytes) {
        long address = workspace.put(bytes);
        add(
                new Entry(
                        order,
                        address,
                        bytes.length,
                        PageCodec.rows(bytes),
                        PageCodec.footprint(bytes)));
    }

    /** Adds an encoded page after the others. */
    public void append(byte[] bytes) {
        add(entries.size(), bytes);
    }

    /** A sink that appends to this store when it is full or flushed. */
    public PageBuffer appender() {
        return new PageBuffer(width, PageBuffer.LARGEST, this::append);
    }

    /** Reads every tuple, in pages of a size that suits the cache. */
    public void forEach(PageSink sink) {
        forEachChunk(PageBuffer.LARGEST / 2, sink);
    }

    /** Reads every tuple, and gives each page with the position of its first row. */
    public void forEachWithPosition(ObjLongConsumer<Page> consumer) {
        long[] first = {0};
        forEach(
                page -> {
                    consumer.accept(page, first[0]);
                    first[0] += page.rows();
                });
    }

    /** Reads every tuple, followed by {@code offset} plus {@code step} times its position. */
    public void forEachNumbered(long offset, long step, PageSink sink) {
        forEachWithPosition(
                (page, first) -> {
                    long[] numbers = new long[page.rows()];
                    Arrays.setAll(numbers, row -> offset + step * (first + row));
                    sink.add(page.with(Column.ofWords(numbers)));
                });
    }

    /** Reads every tuple, in pages that end as soon as they hold {@code bytes}. */
    public void forEachChunk(long bytes, PageSink sink) {
        Page page = new Page(width);
        for (PageStore chunk : chunks(bytes)) {
            page.clear();
            chunk.readInto(page);
            sink.add(page);
        }
    }

    /** All tuples in one page; the caller knows that they fit. */
    public Page readAll() {
        Page page = new Page(width);
        readInto(page);
        return page;
    }

    /** Consecutive parts of this store, each ending as soon as it holds {@code bytes}. */
    public List<PageStore> chunks(long bytes) {
        List<PageStore> chunks = new ArrayList<>();
        for (Entry entry : inOrder()) {
            if (chunks.isEmpty() || chunks.get(chunks.size() - 1).footprint >= bytes) {
                chunks.add(new PageStore(workspace, width));
            }
            chunks.get(chunks.size() - 1).add(entry);
        }
        return chunks;
    }

    /** Copies the tuples into {@code count} stores by a hash of some columns. */
    public List<PageStore> partition(int[] key, int count, long seed) {
        List<PageStore> parts = new ArrayList<>();
        for (int part = 0; part < count; part++) {
            parts.add(new PageStore(workspace, width));
        }
        Fanout fanout = new Fanout(width, count, (bytes, part) -> parts.get(part).append(bytes));
        forEach(page -> fanout.send(page, Hashes.buckets(page.select(key), seed, count)));
        fanout.flush();
        return parts;
    }

    /** Copies the tuples into a new store, each followed by its position. */
    public PageStore numbered() {
        return of(workspace, width + 1, sink -> forEachNumbered(0, 1, sink));
    }

    private void readInto(Page page) {
        page.reserve(Math.toIntExact(rows));
        for (Entry entry : inOrder()) {
            workspace.checkCancelled();
            PageCodec.decode(workspace.get(entry.address, entry.length), page);
        }
    }

    private void add(Entry entry) {
        sorted &= entries.isEmpty() || entries.get(entries.size() - 1).order <= entry.order;
        entries.add(entry);
        rows += entry.rows;
        footprint += entry.footprint;
    }

    private List<Entry> inOrder() {
        if (!sorted) {
            entries.sort(Comparator.comparingLong(Entry::order));
            sorted = true;
        }
        return entries;
    }
}
