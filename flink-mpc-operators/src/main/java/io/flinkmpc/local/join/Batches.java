package io.flinkmpc.local.join;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/**
 * Hands a stream of rows over as stores of a bounded size. These are on the heap and are dropped
 * once used, whereas what is put in the task's own workspace stays until the task ends.
 */
@Internal
public final class Batches implements PageSink {
    private final Workspace task;
    private final long bytes;
    private final Consumer<PageStore> consumer;
    private final PageSink buffer;
    private PageStore batch;

    public Batches(Workspace task, int width, long bytes, Consumer<PageStore> consumer) {
        this.task = task;
        this.bytes = bytes;
        this.consumer = consumer;
        this.batch = new PageStore(new OnHeap(task), width);
        this.buffer = new PageBuffer(width, PageBuffer.LARGEST, page -> batch.append(page));
    }

    @Override
    public void add(Page page) {
        buffer.add(page);
        if (batch.footprint() >= bytes) {
            flush();
        }
    }

    @Override
    public void flush() {
        buffer.flush();
        consumer.accept(batch);
        batch = new PageStore(new OnHeap(task), batch.width());
    }

    /** Keeps one batch. What a join derives from it may be any size, and goes to the task. */
    private static final class OnHeap implements Workspace {
        /** Its addresses start here, far from those of the task. */
        private static final long FIRST = Long.MIN_VALUE;

        private final Workspace task;
        private final List<byte[]> pages = new ArrayList<>();
        private long room;

        OnHeap(Workspace task) {
            this.task = task;
            this.room = task.budget() / 4;
        }

        @Override
        public long put(byte[] page) {
            room -= page.length;
            if (room < 0) {
                return task.put(page);
            }
            pages.add(page);
            return FIRST + pages.size() - 1;
        }

        @Override
        public byte[] get(long address, int length) {
            return address < FIRST + pages.size()
                    ? pages.get((int) (address - FIRST))
                    : task.get(address, length);
        }

        @Override
        public long budget() {
            return task.budget();
        }

        @Override
        public void checkCancelled() {
            task.checkCancelled();
        }

        @Override
        public void enumerated(long count) {
            task.enumerated(count);
        }
    }
}
