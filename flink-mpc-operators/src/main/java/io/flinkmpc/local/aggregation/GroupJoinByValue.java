package io.flinkmpc.local.aggregation;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Aggregates a join of two relations under comparisons whose groups take attributes from both.
 * Where one has few values of those, each tuple of the other gets a copy for each value under its
 * key. The values are then part of the key, and a {@link ComparisonGroupJoin} applies.
 */
final class GroupJoinByValue {
    /** The copies are stored, so a tuple may have this many in the mean. */
    private static final int MOST_COPIES = 256;

    /** A search and a stored copy cost about as much as enumerating this many pairs. */
    private static final int PAIRS_FOR_A_COPY = 16;

    private GroupJoinByValue() {}

    /** The values of one relation, and the copies of the other that they ask for. */
    private record Copying(int container, JoinShape shape, List<PageStore> stores, double copies) {}

    /** Emits rows whose sums by group are those of the join, unless enumerating it is cheaper. */
    static boolean run(JoinShape shape, List<PageStore> pair, PageSink sink) {
        if (!shape.isComparedPair()) {
            return false;
        }
        double pairs = new ResultCounts(shape, pair).total();
        if (pairs <= (double) PAIRS_FOR_A_COPY * (pair.get(0).rows() + pair.get(1).rows())) {
            return false;
        }
        Optional<Copying> best =
                Stream.of(copying(shape, pair, 0), copying(shape, pair, 1))
                        .filter(
                                one ->
                                        one.copies
                                                <= (double) MOST_COPIES
                                                        * pair.get(one.container).rows())
                        .filter(one -> one.copies * PAIRS_FOR_A_COPY <= pairs)
                        .min(Comparator.comparingDouble(Copying::copies));
        best.ifPresent(chosen -> groupJoin(shape, pair.get(1 - chosen.container), chosen, sink));
        return best.isPresent();
    }

    private static Copying copying(JoinShape shape, List<PageStore> pair, int container) {
        List<Label> own = shape.relations().get(container);
        List<Label> values =
                shape.relations().get(1 - container).stream()
                        .filter(Label::isAttribute)
                        .filter(name -> own.contains(name) || shape.output().contains(name))
                        .toList();
        int[] positions = JoinShape.positions(shape.relations().get(1 - container), values);
        PageStore contained = pair.get(1 - container);
        List<PageStore> stores =
                List.of(
                        pair.get(container),
                        Combiner.collect(
                                contained.workspace(),
                                values.size(),
                                List.of(),
                                distinct ->
                                        contained.forEach(
                                                page -> distinct.add(page.select(positions)))));
        JoinShape copies =
                shape.over(
                        List.of(own, values),
                        Stream.concat(own.stream(), values.stream()).distinct().toList());
        return new Copying(container, copies, stores, new ResultCounts(copies, stores).total());
    }

    private static void groupJoin(
            JoinShape shape, PageStore contained, Copying copying, PageSink sink) {
        PageStore copies =
                PageStore.of(
                        contained.workspace(),
                        copying.shape.output().size(),
                        into -> new LocalJoin(copying.shape).run(copying.stores, into));
        List<List<Label>> both =
                List.of(copying.shape.output(), shape.relations().get(1 - copying.container));
        new EagerAggregation(shape.over(both, shape.output()))
                .run(List.of(copies, contained), sink);
    }
}
