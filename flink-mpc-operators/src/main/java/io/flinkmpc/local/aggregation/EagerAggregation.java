package io.flinkmpc.local.aggregation;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.acyclic.ConditionalJoin;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.local.join.CyclicJoin;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Eager aggregation: a local join whose result will be grouped by some of its attributes. Where an
 * acyclic join is much larger than its input, this joins two relations at a time and sums away each
 * attribute as soon as nothing else needs it. Otherwise streaming the whole join is faster.
 */
@Internal
public final class EagerAggregation {
    /** A join of more than this many results for each input tuple is aggregated on the way. */
    private static final int LARGE = 16;

    private final JoinShape shape;
    private final List<Label> sums;

    /**
     * The shape's output is the group attributes, then the annotations, which all relations have.
     */
    public EagerAggregation(JoinShape shape) {
        this.shape = shape;
        this.sums = shape.outputAnnotations();
    }

    /** Emits rows whose sums by group are those of the join. */
    public void run(List<PageStore> stores, PageSink sink) {
        if (stores.size() == 2) {
            joinPair(stores, sink);
            return;
        }
        if (!shape.keys().isAcyclic() && CyclicJoin.pays(shape, stores)) {
            CyclicJoin.summing(
                            shape, (rest, left, into) -> new EagerAggregation(rest).run(left, into))
                    .run(stores, sink);
            return;
        }
        if (stores.size() == 1 || !shape.keys().isAcyclic()) {
            new LocalJoin(shape).run(stores, sink);
            return;
        }
        ResultCounts counts = new ResultCounts(shape, stores);
        if (counts.total() <= LARGE * stores.stream().mapToLong(PageStore::rows).sum()) {
            new LocalJoin(shape).run(stores, sink);
            return;
        }
        List<PageStore> left =
                new ArrayList<>(
                        IntStream.range(0, stores.size())
                                .mapToObj(counts::withoutDangling)
                                .toList());
        EagerAggregation rest = this;
        while (left.size() > 2) {
            rest = rest.mergePair(left);
        }
        rest.joinPair(left, sink);
    }

    private void joinPair(List<PageStore> pair, PageSink sink) {
        int larger = Pieces.largestFirst(pair).get(0);
        ComparisonGroupJoin.into(shape, larger)
                .or(() -> ComparisonGroupJoin.into(shape, 1 - larger))
                .ifPresentOrElse(
                        join -> join.runInTerms(pair, sink),
                        () -> {
                            if (!GroupJoinByValue.run(shape, pair, sink)) {
                                new LocalJoin(shape).run(pair, sink);
                            }
                        });
    }

    /** Replaces two of the stores by their summed join, and returns what is left to do. */
    private EagerAggregation mergePair(List<PageStore> stores) {
        List<List<String>> attributes = shape.attributes();
        List<Integer> pair =
                GroupJoinPair.all(attributes, shape.conditions(), shape.outputAttributes())
                        .findFirst()
                        .map(GroupJoinPair::both)
                        .orElseGet(() -> growingPair(stores));
        List<String> key =
                GroupJoinPair.keptOf(
                        pair, attributes, shape.conditions(), shape.outputAttributes());
        List<Label> columns = Label.concat(key, sums);
        EagerAggregation both =
                new EagerAggregation(shape.over(JoinShape.pick(shape.relations(), pair), columns));
        PageStore merged =
                Combiner.collect(
                        stores.get(0).workspace(),
                        key.size(),
                        Combiner.annotationsOf(shape),
                        sink -> both.joinPair(JoinShape.pick(stores, pair), sink));
        List<List<Label>> relations = new ArrayList<>(shape.relations());
        relations.set(pair.get(0), columns);
        relations.remove((int) pair.get(1));
        stores.set(pair.get(0), merged);
        stores.remove((int) pair.get(1));
        return new EagerAggregation(shape.over(relations, shape.output()));
    }

    /** A leaf and its parent, after dropping the tuples that far comparisons rule out. */
    private List<Integer> growingPair(List<PageStore> stores) {
        JoinTree any = shape.keys().joinTree();
        int root =
                Collections.max(
                        any.bottomUp(), Comparator.comparingInt(r -> shape.outputOf(r).size()));
        JoinTree tree = any.rerooted(root);
        int leaf = tree.bottomUp().get(0);
        List<Integer> pair = List.of(tree.parent(leaf), leaf);
        for (int relation : pair) {
            if (!OrderCondition.among(shape.conditions()).isEmpty()
                    && Pieces.fitsBeside(stores, relation)) {
                stores.set(relation, ConditionalJoin.survivors(shape, stores, relation));
            }
        }
        return pair;
    }
}
