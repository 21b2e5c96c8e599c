package io.flinkmpc.local.aggregation;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.local.sorted.RunGatherer;
import io.flinkmpc.local.sorted.RunSums;
import io.flinkmpc.local.sorted.SortedRuns;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A group join of two relations under comparisons, which does not enumerate the pairs: each tuple
 * of the container comes out once, multiplied by the sum over the tuples that it matches.
 *
 * <p>One side is sorted, so that a tuple of the other matches a run of it. That is the contained
 * side, unless the container alone has a single compared value, as points have beside intervals.
 * Each term is then added to the tree nodes over its run, and handed down. With one value on either
 * side, this takes n log n.
 */
final class ComparisonGroupJoin {
    private final JoinShape shape;
    private final int container;
    private final int sorted;
    private final List<String> key;
    private final List<Label> sums;
    private final List<Annotation> annotations;

    /** With the sorted side on the left. */
    private final List<OrderCondition> comparisons;

    private final List<Comparand> sides;
    private final List<SortedRuns.Probe> probes;

    private ComparisonGroupJoin(JoinShape shape, int container) {
        this.shape = shape;
        this.container = container;
        this.key = shape.keys().edge(container);
        this.sums = shape.outputOf(1 - container).stream().filter(Label::isAnnotation).toList();
        this.annotations =
                sums.stream()
                        .map(name -> Objects.requireNonNull(shape.annotations().get(name)))
                        .toList();
        this.sorted =
                OrderCondition.leftValues(seenFrom(container)) == 1
                                && OrderCondition.leftValues(seenFrom(1 - container)) > 1
                        ? container
                        : 1 - container;
        this.comparisons = seenFrom(sorted);
        this.sides =
                comparisons.stream().flatMap(one -> Stream.of(one.left(), one.right())).toList();
        this.probes =
                comparisons.stream()
                        .map(
                                one ->
                                        new SortedRuns.Probe(
                                                nameOf(one.left()),
                                                one.left().keys(),
                                                one.operator(),
                                                nameOf(one.right())))
                        .toList();
    }

    /**
     * The group join by the tuples of a relation, if that has all output attributes and all
     * conditions compare.
     */
    static Optional<ComparisonGroupJoin> into(JoinShape shape, int container) {
        List<Label> columns = shape.relations().get(container);
        return shape.isComparedPair()
                        && shape.output().stream()
                                .allMatch(name -> columns.contains(name) || name.isAnnotation())
                ? Optional.of(new ComparisonGroupJoin(shape, container))
                : Optional.empty();
    }

    void run(List<PageStore> stores, PageSink sink) {
        List<Integer> order = List.of(sorted, 1 - sorted);
        Consumer<List<PageStore>> joinPiece =
                piece ->
                        join(
                                piece.get(order.indexOf(container)),
                                piece.get(order.indexOf(1 - container)),
                                sink);
        List<PageStore> both = order.stream().map(stores::get).toList();
        if (key.isEmpty()) {
            joinPiece.accept(both);
        } else {
            Pieces.forEach(
                    both,
                    order.stream().map(side -> shape.keyPositions(side, key)).toList(),
                    joinPiece);
        }
    }

    /** One key can be larger than the heap, so both sides are taken in chunks. */
    private void join(PageStore containing, PageStore contained, PageSink sink) {
        Workspace workspace = containing.workspace();
        long limit = workspace.budget() / 6;
        List<PageStore> chunks = contained.chunks(limit);
        // A range tree is built again for each page that asks, so that takes large pages.
        RunGatherer only =
                chunks.size() == 1
                                && sorted != container
                                && OrderCondition.leftValues(comparisons) == 1
                        ? gatherer(chunks.get(0))
                        : null;
        containing.forEachChunk(
                only == null ? limit : PageBuffer.LARGEST / 2,
                page -> {
                    NamedPage tuples = keyed(container, page);
                    GroupSums totals = new GroupSums(annotations, tuples.rows());
                    if (sorted == container) {
                        SortedRuns runs =
                                new SortedRuns(tuples, Label.attributes(key), probes, workspace);
                        scatter(contained, runs, totals);
                        tuples = runs.tuples();
                    } else {
                        int[] rows = SortedGroups.identity(tuples.rows());
                        for (PageStore chunk : chunks) {
                            (only == null ? gatherer(chunk) : only).gather(tuples, rows, totals);
                        }
                    }
                    emit(tuples, totals, sink);
                });
    }

    private RunGatherer gatherer(PageStore contained) {
        Map<Label, Annotation> columns = new LinkedHashMap<>();
        sums.forEach(name -> columns.put(name, annotations.get(columns.size())));
        return new RunGatherer(
                keyed(sorted, contained.readAll()),
                Label.attributes(key),
                probes,
                columns,
                contained.workspace());
    }

    private void scatter(PageStore contained, SortedRuns runs, GroupSums totals) {
        int rows = runs.tuples().rows();
        GroupSums nodes = new GroupSums(annotations, 2 * rows);
        contained.forEach(
                page -> {
                    NamedPage tuples = keyed(1 - container, page);
                    Page terms = tuples.select(sums);
                    int[] groups = runs.find(tuples.selectKey(key));
                    runs.aim(probes, tuples);
                    for (int index = 0; index < groups.length; index++) {
                        int row = index;
                        runs.search(
                                row,
                                groups[row],
                                (from, to) -> {
                                    RunSums.cover(
                                            rows, from, to, node -> nodes.add(node, terms, row));
                                    return true;
                                });
                    }
                });
        for (int node = 1; node < 2 * rows; node++) {
            if (node > 1 && nodes.has(node / 2)) {
                nodes.add(node, nodes.sums(), node / 2);
            }
            if (node >= rows && nodes.has(node)) {
                totals.add(node - rows, nodes.sums(), node);
            }
        }
    }

    private void emit(NamedPage tuples, GroupSums totals, PageSink sink) {
        int[] matched = IntStream.range(0, tuples.rows()).filter(totals::has).toArray();
        List<Label> names = shape.output();
        for (int from = 0; from < matched.length; from += Page.ROWS) {
            int[] rows =
                    Arrays.copyOfRange(matched, from, Math.min(matched.length, from + Page.ROWS));
            Page own = tuples.page().view(rows, rows.length);
            Page factors = totals.sums().gather(rows, rows.length);
            Column[] columns = new Column[names.size()];
            for (int index = 0; index < columns.length; index++) {
                int position = tuples.names().indexOf(names.get(index));
                int sum = sums.indexOf(names.get(index));
                columns[index] = sum < 0 ? own.column(position) : factors.column(sum);
                for (int row = 0; sum >= 0 && position >= 0 && row < rows.length; row++) {
                    annotations.get(sum).times(columns[index], row, own.column(position), row);
                }
            }
            sink.add(new Page(rows.length, columns));
        }
    }

    private NamedPage keyed(int relation, Page page) {
        NamedPage tuples = new NamedPage(shape.relations().get(relation), page);
        for (OrderCondition comparison : comparisons) {
            Comparand side = relation == sorted ? comparison.left() : comparison.right();
            tuples = tuples.withKeys(nameOf(side), side, comparison.operator());
        }
        return tuples;
    }

    private List<OrderCondition> seenFrom(int relation) {
        return OrderCondition.among(shape.conditions()).stream()
                .map(one -> one.seenFrom(shape.attributes(relation)))
                .toList();
    }

    private Label nameOf(Comparand side) {
        return Label.statistic("key" + sides.indexOf(side));
    }
}
