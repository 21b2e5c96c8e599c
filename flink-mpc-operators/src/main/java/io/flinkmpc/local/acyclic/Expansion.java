package io.flinkmpc.local.acyclic;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * Extends each partial result by the group of tuples that its link names. It works in runs: the
 * values of the partial result are repeated, and those of the group are copied as a range.
 */
final class Expansion implements PageSink {
    /**
     * Where an output column comes from: a column of the partial result, one of the group's tuples,
     * or both (-1 for neither). An annotation that both have is their product.
     */
    record Source(int partial, int tuple, @Nullable Annotation annotation) {}

    /** The most rows that are passed on at once when they need not be written out. */
    private static final int ROWS_IN_RUNS = 1 << 16;

    private final int link;
    private final int[] starts;
    private final Page tuples;
    private final List<Source> sources;
    private final Workspace workspace;
    private final PageSink next;
    private final boolean inRuns;
    private final Column[] output;
    private final Column factor = new Column();
    private final int[] partialRows = new int[Page.ROWS];
    private final int[] tupleRows = new int[Page.ROWS];
    private final int[] lengths = new int[Page.ROWS];

    /** The source of each output column, given the columns of both sides. */
    static List<Source> sources(
            List<Label> output,
            List<Label> partial,
            List<Label> own,
            Map<Label, Annotation> annotations) {
        int[] inPartial = JoinShape.find(partial, output);
        int[] inOwn = JoinShape.find(own, output);
        return IntStream.range(0, output.size())
                .mapToObj(
                        at -> new Source(inPartial[at], inOwn[at], annotations.get(output.get(at))))
                .toList();
    }

    Expansion(
            int link,
            int[] starts,
            Page tuples,
            List<Source> sources,
            Workspace workspace,
            PageSink next) {
        this.link = link;
        this.starts = starts;
        this.tuples = tuples;
        this.sources = sources;
        this.workspace = workspace;
        this.next = next;
        this.inRuns =
                next.takesRuns() && sources.stream().allMatch(source -> source.annotation == null);
        this.output = new Column[sources.size()];
        Arrays.setAll(output, index -> new Column());
    }

    @Override
    public void add(Page partial) {
        int limit = inRuns ? ROWS_IN_RUNS : Page.ROWS;
        long[] links = partial.column(link).words();
        int runs = 0;
        int rows = 0;
        for (int row = 0; row < partial.rows(); row++) {
            int from = starts[(int) links[row]];
            int to = starts[(int) links[row] + 1];
            while (from < to) {
                int length = Math.min(to - from, limit - rows);
                partialRows[runs] = row;
                tupleRows[runs] = from;
                lengths[runs++] = length;
                from += length;
                rows += length;
                if (rows == limit || runs == Page.ROWS) {
                    pass(partial, runs, rows);
                    runs = 0;
                    rows = 0;
                }
            }
        }
        if (rows > 0) {
            pass(partial, runs, rows);
        }
    }

    private void pass(Page partial, int runs, int rows) {
        workspace.checkCancelled();
        workspace.enumerated(rows);
        if (!inRuns) {
            emit(partial, runs, rows);
            return;
        }
        Column[] columns = new Column[output.length];
        boolean[] varies = new boolean[output.length];
        for (int index = 0; index < columns.length; index++) {
            Source source = sources.get(index);
            varies[index] = source.partial < 0;
            columns[index] =
                    varies[index] ? tuples.column(source.tuple) : partial.column(source.partial);
        }
        next.addRuns(new Runs(columns, varies, runs, rows, partialRows, tupleRows, lengths));
    }

    private void emit(Page partial, int runs, int rows) {
        for (int index = 0; index < output.length; index++) {
            Source source = sources.get(index);
            Column column = output[index];
            if (source.partial < 0) {
                column.viewRuns(tuples.column(source.tuple), tupleRows, lengths, runs, 1, rows);
                continue;
            }
            column.viewRuns(partial.column(source.partial), partialRows, lengths, runs, 0, rows);
            Annotation annotation = source.annotation;
            if (annotation != null && source.tuple >= 0) {
                factor.viewRuns(tuples.column(source.tuple), tupleRows, lengths, runs, 1, rows);
                for (int row = 0; row < rows; row++) {
                    annotation.times(column, row, factor, row);
                }
            }
        }
        next.add(new Page(rows, output));
    }
}
