package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An acyclic join of at least two relations, and the results of it that are needed.
 *
 * @param relations the attributes of each relation
 */
record RankedQuery(
        List<List<Label>> relations, List<Label> output, Ranking ranking, Scores scores) {
    static RankedQuery of(List<List<Label>> relations, List<Label> output, Ranking ranking) {
        return new RankedQuery(relations, output, ranking, new Scores(ranking.keys()));
    }

    /** A join tree that hangs from its middle, so that few rounds lead up it. */
    JoinTree tree() {
        JoinTree any =
                Hypergraph.of(relations.stream().map(Label::attributeNames).toList()).joinTree();
        return IntStream.range(0, relations.size())
                .mapToObj(any::rerooted)
                .min(Comparator.comparingInt(JoinTree::height))
                .orElseThrow();
    }

    /**
     * For each output column, where a relation has it; -1 unless it is the first that does, so that
     * a join key counts once.
     */
    int[] positionsIn(int relation) {
        List<List<Label>> before = relations.subList(0, relation);
        return output.stream()
                .mapToInt(
                        name ->
                                before.stream().anyMatch(other -> other.contains(name))
                                        ? -1
                                        : relations.get(relation).indexOf(name))
                .toArray();
    }

    /** The operands of all sums that a relation gives. */
    private List<Amount.Quantity> operandsIn(int relation) {
        int[] positions = positionsIn(relation);
        return ranking.keys().stream()
                .flatMap(key -> operandsOf(key.criterion()))
                .filter(operand -> positions[operand.column()] >= 0)
                .distinct()
                .toList();
    }

    /** Takes a relation's tuples, and writes the extents of its operands when it is flushed. */
    PageSink measure(int relation, PageSink next) {
        int[] positions = positionsIn(relation);
        List<Amount.Quantity> operands = operandsIn(relation);
        List<Extent> extents = operands.stream().map(Extent::new).toList();
        return new PageSink() {
            @Override
            public void add(Page page) {
                for (int index = 0; index < operands.size(); index++) {
                    extents.get(index)
                            .add(page.column(positions[operands.get(index).column()]), page.rows());
                }
            }

            @Override
            public void flush() {
                extents.forEach(extent -> extent.writeTo(next));
            }
        };
    }

    /** The extents of all operands, where one worker has all tuples. */
    Page measure(List<PageStore> stores) {
        Page extents = new Page(Extent.WIDTH);
        for (int relation = 0; relation < stores.size(); relation++) {
            PageSink sink = measure(relation, page -> extents.addRange(page, 0, page.rows()));
            stores.get(relation).forEach(sink);
            sink.flush();
        }
        return extents;
    }

    private static Stream<Amount.Quantity> operandsOf(SortKey.Criterion criterion) {
        if (criterion instanceof Amount.Plus plus) {
            return Stream.concat(operandsOf(plus.left()), operandsOf(plus.right()));
        }
        if (criterion instanceof Amount.Scaled times) {
            return operandsOf(times.amount());
        }
        return criterion instanceof Amount.Quantity operand ? Stream.of(operand) : Stream.empty();
    }
}
