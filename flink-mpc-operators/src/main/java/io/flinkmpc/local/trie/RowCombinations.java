package io.flinkmpc.local.trie;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;

/** Collects results as one row number for each relation, and turns them into pages in bulk. */
final class RowCombinations {
    private final JoinShape shape;
    private final Page[] pages;
    private final PageSink sink;
    private final Workspace workspace;
    private final int[][] lists;
    private final int[] from;
    private final int[] to;
    private final int[] at;
    private final int[][] rows;
    private final int[] ones = new int[Page.ROWS];
    private final Column[] output;

    /** For each relation, where it has each output column, or -1. */
    private final int[][] positions;

    private int count;

    RowCombinations(JoinShape shape, Page[] pages, Workspace workspace, PageSink sink) {
        this.workspace = workspace;
        this.shape = shape;
        this.pages = pages;
        this.sink = sink;
        this.lists = new int[pages.length][];
        this.from = new int[pages.length];
        this.to = new int[pages.length];
        this.at = new int[pages.length];
        this.rows = new int[pages.length][Page.ROWS];
        this.output = new Column[shape.output().size()];
        this.positions =
                shape.relations().stream()
                        .map(own -> JoinShape.find(own, shape.output()))
                        .toArray(int[][]::new);
        Arrays.fill(ones, 1);
        Arrays.setAll(output, index -> new Column());
    }

    /** Sets the page that a relation's row numbers refer to; the caller has flushed. */
    void replace(int relation, Page page) {
        pages[relation] = page;
    }

    /** Chooses some rows of a relation, at least one: {@code list[start..end)}. */
    void choose(int relation, int[] list, int start, int end) {
        lists[relation] = list;
        from[relation] = start;
        to[relation] = end;
        at[relation] = start;
    }

    /** Adds every combination of the rows now chosen. */
    void emit() {
        int turning;
        do {
            for (int relation = 0; relation < at.length; relation++) {
                rows[relation][count] = lists[relation][at[relation]];
            }
            if (++count == Page.ROWS) {
                flush();
            }
            for (turning = 0; turning < at.length && ++at[turning] == to[turning]; turning++) {
                at[turning] = from[turning];
            }
        } while (turning < at.length);
    }

    void flush() {
        workspace.checkCancelled();
        if (count > 0) {
            for (int index = 0; index < output.length; index++) {
                fill(index);
            }
            sink.add(new Page(count, output));
            count = 0;
        }
    }

    private void fill(int index) {
        Column column = output[index];
        Annotation annotation = shape.annotations().get(shape.output().get(index));
        boolean filled = false;
        for (int relation = 0; relation < pages.length; relation++) {
            int position = positions[relation][index];
            if (position >= 0 && !filled) {
                column.viewRuns(
                        pages[relation].column(position), rows[relation], ones, count, 0, count);
                filled = true;
            } else if (position >= 0 && annotation != null) {
                for (int row = 0; row < count; row++) {
                    annotation.times(
                            column, row, pages[relation].column(position), rows[relation][row]);
                }
            }
        }
    }
}
