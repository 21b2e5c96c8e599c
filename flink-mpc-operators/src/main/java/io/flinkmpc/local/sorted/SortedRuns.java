package io.flinkmpc.local.sorted;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.conditions.RunSearch;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.RowSorting;
import io.flinkmpc.pages.Workspace;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import org.apache.flink.annotation.Internal;

/** A relation in memory, grouped by a key, with each group sorted by a column of sort keys. */
@Internal
public final class SortedRuns {
    private final KeyTable groups;
    private final int[] starts;
    private final NamedPage tuples;
    private final RunSearch search;

    /** A comparison of the column that it is sorted by. */
    private final Optional<Probe> first;

    /** A comparison of one of its columns, on the left, with a column of the probing page. */
    public record Probe(Label column, SortKeys order, Operator operator, Label probing) {}

    /** Sorts by the column that serves the most of the comparisons that it will be asked. */
    public SortedRuns(NamedPage all, List<Label> key, List<Probe> probes, Workspace workspace) {
        groups = new KeyTable(key.size());
        int[] groupOfRow = groups.add(all.select(key));
        SortedGroups sorted =
                new SortedGroups(SortedGroups.identity(all.rows()), groupOfRow, groups.size());
        starts = sorted.starts;
        first = probes.stream().max(Comparator.comparingInt(probe -> worth(probe.column, probes)));
        first.ifPresent(probe -> sortGroups(sorted, all.column(probe.column), probe.order));
        tuples = new NamedPage(all.names(), all.page().gather(sorted.rows, all.rows()));
        search =
                new RunSearch(
                        tuples.page(),
                        first.map(probe -> all.position(probe.column)).orElse(-1),
                        workspace);
        workspace.enumerated(all.rows());
    }

    public NamedPage tuples() {
        return tuples;
    }

    boolean isSortedFor(Probe probe) {
        return first.filter(own -> own.column.equals(probe.column)).isPresent();
    }

    /** Where each group starts, and where the last ends. */
    public int[] starts() {
        return starts;
    }

    /** The group of each key, or -1. */
    public int[] find(Page keys) {
        return groups.find(keys);
    }

    /** Prepares {@link #search} for the rows of a page. */
    public void aim(List<Probe> probes, NamedPage probing) {
        search.aim(
                probes.stream()
                        .map(
                                probe ->
                                        new RunSearch.Limit(
                                                tuples.position(probe.column),
                                                probe.order,
                                                probe.operator,
                                                probing.column(probe.probing)))
                        .toList());
    }

    /** Gives the runs of a group, which may be -1, that pass the comparisons with a row. */
    public void search(int row, int group, RunSearch.RunSink sink) {
        if (group >= 0) {
            search.search(row, starts[group], starts[group + 1], sink);
        }
    }

    /** The row with the extreme key of a column among {@code best}, which may be -1, and a run. */
    public int extreme(int column, SortKeys order, boolean greatest, int best, int from, int to) {
        return search.extreme(column, order, greatest, best, from, to);
    }

    /** An inequality that leaves out one value is answered from extremes about as well. */
    private static int worth(Label column, List<Probe> probes) {
        return probes.stream()
                .filter(probe -> probe.column.equals(column))
                .mapToInt(
                        probe ->
                                probe.operator == Operator.EQUAL
                                        ? 8
                                        : probe.operator.orders() ? 4 : 1)
                .sum();
    }

    private static void sortGroups(SortedGroups groups, Column keys, SortKeys order) {
        long[] words = keys.words();
        IntBinaryOperator byKey =
                keys.isPlain()
                        ? (row, other) -> Long.compare(words[row], words[other])
                        : (row, other) -> order.compare(keys, row, keys, other);
        int[] spare = new int[groups.rows.length];
        for (int group = 0; group + 1 < groups.starts.length; group++) {
            RowSorting.sort(
                    groups.rows, spare, groups.starts[group], groups.starts[group + 1], byKey);
        }
    }
}
