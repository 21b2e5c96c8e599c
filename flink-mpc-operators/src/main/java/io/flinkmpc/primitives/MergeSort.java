package io.flinkmpc.primitives;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.RowSorting;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Sorts one worker's tuples within its heap budget: sorted runs, then merges of a few at a time.
 */
final class MergeSort {
    private final RowOrder order;

    MergeSort(RowOrder order) {
        this.order = order;
    }

    void sort(PageStore store, PageSink sink) {
        long budget = store.workspace().budget();
        List<PageStore> runs = new ArrayList<>();
        store.forEachChunk(
                budget / 3,
                chunk -> {
                    PageStore run = new PageStore(store.workspace(), store.width());
                    PageBuffer appender = run.appender();
                    appender.addRows(chunk, sortedRows(chunk), 0, chunk.rows());
                    appender.flush();
                    runs.add(run);
                });
        int fanIn = (int) Math.max(2, budget / (3L * PageBuffer.LARGEST));
        int first = 0;
        for (; runs.size() - first > fanIn; first += fanIn) {
            List<PageStore> some = runs.subList(first, first + fanIn);
            runs.add(
                    PageStore.of(
                            store.workspace(),
                            store.width(),
                            into -> merge(some, store.width(), into)));
        }
        merge(runs.subList(first, runs.size()), store.width(), sink);
    }

    int[] sortedRows(Page page) {
        return RowSorting.sorted(
                page.rows(), (row, other) -> order.compare(page, row, page, other));
    }

    private void merge(List<PageStore> runs, int width, PageSink sink) {
        if (runs.size() == 1) {
            runs.get(0).forEach(sink);
            return;
        }
        PriorityQueue<Cursor> cursors =
                new PriorityQueue<>(
                        (left, right) -> order.compare(left.page, left.row, right.page, right.row));
        runs.stream().map(Cursor::new).filter(Cursor::advance).forEach(cursors::add);
        Page merged = new Page(width);
        while (!cursors.isEmpty()) {
            Cursor least = cursors.remove();
            merged.addRow(least.page, least.row);
            if (least.advance()) {
                cursors.add(least);
            }
            if (cursors.isEmpty() || merged.footprint() >= PageBuffer.LARGEST) {
                sink.add(merged);
                merged.clear();
            }
        }
    }

    /** A place in a run, with one of its pages in memory. */
    private static final class Cursor {
        private final Iterator<PageStore> rest;
        private Page page = new Page(0);
        private int row = -1;

        Cursor(PageStore run) {
            this.rest = run.chunks(1).iterator();
        }

        boolean advance() {
            if (++row == page.rows() && rest.hasNext()) {
                page = rest.next().readAll();
                row = 0;
            }
            return row < page.rows();
        }
    }
}
