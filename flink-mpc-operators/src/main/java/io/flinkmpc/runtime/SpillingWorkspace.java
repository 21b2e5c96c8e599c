package io.flinkmpc.runtime;

import io.flinkmpc.pages.Workspace;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.core.memory.MemorySegment;

/** Keeps a task's pages in memory segments while they last, and in a file after that. */
@Internal
public final class SpillingWorkspace implements Workspace, Closeable {
    private final TaskContext task;
    private final SegmentPool pool;
    private final long budget;
    private final SpillFile file;
    private final List<MemorySegment> segments = new ArrayList<>();
    private long used;
    private long enumerated;

    /** The workers take turns among the temporary folders. */
    public SpillingWorkspace(TaskContext task, SegmentPool pool, File[] folders, long budget) {
        this.task = task;
        this.pool = pool;
        this.budget = budget;
        this.file = new SpillFile(folders[task.index() % folders.length].toPath());
    }

    /** An address is a position in memory, or the complement of one in the file. */
    @Override
    public long put(byte[] bytes) {
        if (used + bytes.length > pool.capacity()) {
            return ~file.append(bytes);
        }
        long address = used;
        used += bytes.length;
        while ((long) segments.size() * pool.segmentSize() < used) {
            segments.add(pool.allocator().get());
        }
        transfer(address, bytes, true);
        return address;
    }

    @Override
    public byte[] get(long address, int length) {
        byte[] bytes = new byte[length];
        if (address < 0) {
            file.read(~address, bytes);
        } else {
            transfer(address, bytes, false);
        }
        return bytes;
    }

    @Override
    public long budget() {
        return budget;
    }

    @Override
    public void checkCancelled() {
        task.checkCancelled();
    }

    @Override
    public void enumerated(long count) {
        enumerated += count;
    }

    @Override
    public long enumerated() {
        return enumerated;
    }

    @Override
    public long spilledBytes() {
        return file.size();
    }

    @Override
    public void close() throws IOException {
        segments.clear();
        try (file) {
            pool.release().run();
        }
    }

    private void transfer(long address, byte[] bytes, boolean intoMemory) {
        int size = pool.segmentSize();
        for (int done = 0; done < bytes.length; ) {
            MemorySegment segment = segments.get((int) ((address + done) / size));
            int offset = (int) ((address + done) % size);
            int count = Math.min(size - offset, bytes.length - done);
            if (intoMemory) {
                segment.put(offset, bytes, done, count);
            } else {
                segment.get(offset, bytes, done, count);
            }
            done += count;
        }
    }
}
