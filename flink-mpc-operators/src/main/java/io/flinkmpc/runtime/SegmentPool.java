package io.flinkmpc.runtime;

import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;
import org.apache.flink.core.memory.MemorySegment;
import org.apache.flink.core.memory.MemorySegmentFactory;
import org.apache.flink.runtime.memory.MemoryAllocationException;
import org.apache.flink.runtime.memory.MemoryManager;

/**
 * The memory that a task may fill before it spills. Segments are taken only as they are needed, so
 * a small round costs nothing.
 *
 * @param segmentSize the bytes in each segment
 * @param capacity the most bytes to take
 * @param allocator takes one more segment
 * @param release gives all segments back
 */
@Internal
public record SegmentPool(
        int segmentSize, long capacity, Supplier<MemorySegment> allocator, Runnable release) {

    /** A fraction of the slot's managed memory. */
    static SegmentPool managed(MemoryManager manager, double fraction) {
        Object owner = new Object();
        int size = manager.getPageSize();
        return new SegmentPool(
                size,
                fraction > 0 ? (long) manager.computeNumberOfPages(fraction) * size : 0,
                () -> allocate(manager, owner),
                () -> manager.releaseAll(owner));
    }

    /** Heap, for functions that Flink gives no managed memory. */
    public static SegmentPool onHeap(long capacity) {
        int size = MemoryManager.DEFAULT_PAGE_SIZE;
        return new SegmentPool(
                size, capacity, () -> MemorySegmentFactory.allocateUnpooledSegment(size), () -> {});
    }

    private static MemorySegment allocate(MemoryManager manager, Object owner) {
        try {
            return manager.allocatePages(owner, 1).get(0);
        } catch (MemoryAllocationException e) {
            throw new IllegalStateException("Flink withheld managed memory that it had granted", e);
        }
    }
}
