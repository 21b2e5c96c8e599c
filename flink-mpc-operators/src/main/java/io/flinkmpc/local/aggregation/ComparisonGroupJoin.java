package io.flinkmpc.local.aggregation;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.local.sorted.RangeSplit;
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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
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
 * side, this takes n log n. A key that is too large for that on both sides is first divided by a
 * {@link RangeSplit}.
 */
final class ComparisonGroupJoin {
    private static final Label ROW = Label.attribute("$row");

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
        Set<Label> columns = Set.copyOf(shape.relations().get(container));
        return shape.isComparedPair()
                        && shape.output().stream()
                                .allMatch(name -> columns.contains(name) || name.isAnnotation())
                ? Optional.of(new ComparisonGroupJoin(shape, container))
                : Optional.empty();
    }

    /** Gives each tuple of the container that has a match once. */
    void run(List<PageStore> stores, PageSink sink) {
        forEachPiece(
                stores,
                piece -> {
                    if (Pieces.fits(piece)) {
                        join(piece, sink);
                    } else {
                        sumByTuple(piece, sink);
                    }
                });
    }

    /** Gives rows with the same sums as {@link #run}, where a tuple may come in several terms. */
    void runInTerms(List<PageStore> stores, PageSink sink) {
        forEachPiece(stores, piece -> divide(piece, sink));
    }

    private void forEachPiece(List<PageStore> stores, Consumer<List<PageStore>> consumer) {
        if (key.isEmpty()) {
            consumer.accept(stores);
            return;
        }
        List<Integer> order = List.of(sorted, 1 - sorted);
        Pieces.forEach(
                JoinShape.pick(stores, order),
                order.stream().map(side -> shape.keyPositions(side, key)).toList(),
                piece -> consumer.accept(JoinShape.pick(piece, order)));
    }

    /** Joins a piece that may have a key larger than the heap budget on both sides. */
    private void divide(List<PageStore> stores, PageSink sink) {
        Optional<RangeSplit> split = RangeSplit.of(shape, stores);
        if (split.isEmpty()) {
            join(stores, sink);
            return;
        }
        for (RangeSplit.Piece piece : split.get().pieces()) {
            if (piece.shape().conditions().isEmpty()) {
                joinOnKey(piece.stores(), sink);
            } else {
                new ComparisonGroupJoin(piece.shape(), container).divide(piece.stores(), sink);
            }
        }
    }

    /** Joins a piece in which all tuples with equal keys match. */
    private void joinOnKey(List<PageStore> stores, PageSink sink) {
        List<Label> columns = Label.concat(key, sums);
        int[] kept = JoinShape.positions(shape.relations().get(1 - container), columns);
        PageStore contained = stores.get(1 - container);
        PageStore totals =
                Combiner.collect(
                        contained.workspace(),
                        key.size(),
                        annotations,
                        into -> contained.forEach(page -> into.add(page.select(kept))));
        new LocalJoin(
                        new JoinShape(
                                List.of(shape.relations().get(container), columns),
                                shape.annotations(),
                                shape.output()))
                .run(List.of(stores.get(container), totals), sink);
    }

    /** Numbers the container's tuples, so that the terms of each can be added up again. */
    private void sumByTuple(List<PageStore> stores, PageSink sink) {
        List<Label> own =
                Stream.concat(shape.output().stream(), Stream.of(ROW))
                        .filter(name -> !sums.contains(name))
                        .toList();
        List<Label> terms = Stream.concat(own.stream(), sums.stream()).toList();
        List<List<Label>> relations = new ArrayList<>(shape.relations());
        relations.set(
                container,
                Stream.concat(relations.get(container).stream(), Stream.of(ROW)).toList());
        List<PageStore> numbered = new ArrayList<>(stores);
        numbered.set(container, stores.get(container).numbered());
        ComparisonGroupJoin inTerms =
                new ComparisonGroupJoin(shape.over(relations, terms), container);
        int[] output = JoinShape.positions(terms, shape.output());
        Combiner.collect(
                        stores.get(0).workspace(),
                        own.size(),
                        annotations,
                        into -> inTerms.divide(numbered, into))
                .forEach(page -> sink.add(page.select(output)));
    }

    /** Joins two sides of which one fits the heap budget, and so has a few chunks at most. */
    private void join(List<PageStore> stores, PageSink sink) {
        PageStore containing = stores.get(container);
        PageStore contained = stores.get(1 - container);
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
        int[] inTuples = JoinShape.find(tuples.names(), shape.output());
        int[] inSums = JoinShape.find(sums, shape.output());
        for (int from = 0; from < matched.length; from += Page.ROWS) {
            int[] rows =
                    Arrays.copyOfRange(matched, from, Math.min(matched.length, from + Page.ROWS));
            Page own = tuples.page().view(rows, rows.length);
            Page factors = totals.sums().gather(rows, rows.length);
            Column[] columns = new Column[inSums.length];
            for (int index = 0; index < columns.length; index++) {
                int position = inTuples[index];
                int sum = inSums[index];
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
