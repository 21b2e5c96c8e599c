package io.flinkmpc.local.acyclic;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.sorted.SortedRuns;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Extends each partial result by the runs of a relation that pass its comparisons. */
final class RunExpansion implements PageSink {
    private final Step step;
    private final List<Label> columns;
    private final Expansion expansion;

    /** Run i is from entry 2i to entry 2i + 1, so that 2i is its link for an {@link Expansion}. */
    private final int[] bounds = new int[2 * Page.ROWS];

    private final int[] partialRows = new int[Page.ROWS];
    private final long[] links = LongStream.range(0, Page.ROWS).map(run -> 2 * run).toArray();
    private int runs;

    /**
     * One relation of the top-down pass.
     *
     * @param link the column of the partial results that names a group of the index
     * @param filters the other conditions that can be decided once it is joined
     */
    record Step(
            SortedRuns index, Label link, List<SortedRuns.Probe> probes, List<Condition> filters) {

        /** The columns that it reads, some of which it brings itself. */
        List<Label> reads() {
            return Stream.of(
                            List.of(link),
                            probes.stream().map(SortedRuns.Probe::probing).toList(),
                            Label.attributes(Condition.attributesOf(filters)))
                    .flatMap(List::stream)
                    .toList();
        }

        /** A sink for partial results with some columns, which gives others to the next. */
        PageSink open(
                List<Label> columns,
                List<Label> output,
                Map<Label, Annotation> annotations,
                Workspace workspace,
                PageSink next) {
            List<Label> joined =
                    filters.isEmpty()
                            ? output
                            : Stream.concat(
                                            output.stream(),
                                            Label.attributes(Condition.attributesOf(filters))
                                                    .stream())
                                    .distinct()
                                    .toList();
            List<Expansion.Source> sources =
                    Expansion.sources(joined, columns, index.tuples().names(), annotations);
            PageSink filtered = filters.isEmpty() ? next : filtering(joined, output, next);
            return probes.isEmpty()
                    ? new Expansion(
                            columns.indexOf(link),
                            index.starts(),
                            index.tuples().page(),
                            sources,
                            workspace,
                            filtered)
                    : new RunExpansion(this, columns, sources, workspace, filtered);
        }

        private PageSink filtering(List<Label> joined, List<Label> output, PageSink next) {
            int[] kept = JoinShape.positions(joined, output);
            return page -> {
                boolean[] passes = Condition.passes(page, joined, filters);
                next.add(page.select(kept).filter(row -> passes[row]));
            };
        }
    }

    private RunExpansion(
            Step step,
            List<Label> columns,
            List<Expansion.Source> sources,
            Workspace workspace,
            PageSink next) {
        this.step = step;
        this.columns = columns;
        this.expansion =
                new Expansion(
                        columns.size(),
                        bounds,
                        step.index.tuples().page(),
                        sources,
                        workspace,
                        next);
    }

    @Override
    public void add(Page partial) {
        NamedPage named = new NamedPage(columns, partial);
        long[] groups = named.column(step.link).words();
        step.index.aim(step.probes, named);
        for (int next = 0; next < partial.rows(); next++) {
            int row = next;
            step.index.search(
                    row,
                    (int) groups[row],
                    (from, to) -> {
                        bounds[2 * runs] = from;
                        bounds[2 * runs + 1] = to;
                        partialRows[runs++] = row;
                        if (runs == partialRows.length) {
                            pass(partial);
                        }
                        return true;
                    });
        }
        pass(partial);
    }

    private void pass(Page partial) {
        expansion.add(
                partial.view(partialRows, runs).with(Column.ofWords(Arrays.copyOf(links, runs))));
        runs = 0;
    }
}
