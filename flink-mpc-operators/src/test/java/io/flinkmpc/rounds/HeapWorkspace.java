package io.flinkmpc.rounds;

import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.List;

/** A workspace for tests, with any budget. */
public final class HeapWorkspace implements Workspace {
    private final List<byte[]> pages = new ArrayList<>();
    private final long budget;
    private long enumerated;

    public HeapWorkspace(long budget) {
        this.budget = budget;
    }

    /** All that was put. */
    public long bytes() {
        return pages.stream().mapToLong(page -> page.length).sum();
    }

    @Override
    public long put(byte[] bytes) {
        pages.add(bytes);
        return pages.size() - 1L;
    }

    @Override
    public byte[] get(long address, int length) {
        return pages.get((int) address);
    }

    @Override
    public long budget() {
        return budget;
    }

    @Override
    public void checkCancelled() {}

    @Override
    public void enumerated(long count) {
        enumerated += count;
    }

    /** The rows and steps that local joins have gone through. */
    @Override
    public long enumerated() {
        return enumerated;
    }
}
