package io.flinkmpc.local.aggregation;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.acyclic.TreeMessages;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageCodec;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Counts the results of one worker's acyclic join without enumerating them, in linear time. Of
 * conditions, it counts in only the comparisons of two relations.
 */
@Internal
public final class ResultCounts {
    private static final Label COUNT = Label.annotation("results");

    /**
     * Another relation has to be this much lighter. Counts past 2^53 are rounded, so the limit is
     * no ratio that equal or round counts could meet, and workers with the same tuples cannot
     * disagree.
     */
    private static final double CLEARLY_LIGHTER = Math.PI / 4;

    private final JoinShape shape;
    private final JoinTree tree;
    private final List<PageStore> stores;
    private final Workspace workspace;
    private final Map<Label, Annotation> annotations;

    /** For a relation and a neighbour: each shared key, with the results on the relation's side. */
    private final TreeMessages<PageStore> messages;

    private final Map<Integer, Weights> weights = new HashMap<>();

    /** The sum and the largest of the numbers of results that a relation's tuples are in. */
    private static final class Weights implements PageSink {
        private double total;
        private double most;

        @Override
        public void add(Page page) {
            Column counts = page.column(0);
            for (int row = 0; row < page.rows(); row++) {
                total += counts.real(row);
                most = Math.max(most, counts.real(row));
            }
        }
    }

    public ResultCounts(JoinShape shape, List<PageStore> stores) {
        this.shape = shape;
        this.tree = shape.keys().joinTree();
        this.messages = new TreeMessages<>(tree, this::countsBy);
        this.stores = stores;
        this.workspace = stores.get(0).workspace();
        this.annotations = new HashMap<>(shape.annotations());
        annotations.put(COUNT, RealSum.INSTANCE);
    }

    /** The number of results. */
    public double total() {
        return weights(largestFirst().get(0)).total;
    }

    /**
     * The relation to cut so as to divide the results: that whose heaviest tuple is in the fewest.
     * The larger are tried first, and one in which no tuple has more than a part of them will do.
     */
    public int lightest(double harmlessPart) {
        int best = largestFirst().get(0);
        for (int relation : largestFirst()) {
            if (weights(best).most <= Math.max(1, harmlessPart * total())) {
                break;
            }
            if (weights(relation).most < CLEARLY_LIGHTER * weights(best).most) {
                best = relation;
            }
        }
        return best;
    }

    /**
     * Gives the tuples of a relation that do not dangle, each followed by its number of results.
     */
    public void weigh(int relation, PageSink sink) {
        extend(
                relation,
                tree.neighbours(relation),
                Stream.concat(shape.relations().get(relation).stream(), Stream.of(COUNT)).toList(),
                sink);
    }

    /** Gives the tuples of a relation that do not dangle. */
    public void withoutDangling(int relation, PageSink sink) {
        extend(relation, tree.neighbours(relation), shape.relations().get(relation), sink);
    }

    /** The same, stored. */
    PageStore withoutDangling(int relation) {
        return PageStore.of(
                workspace, stores.get(relation).width(), sink -> withoutDangling(relation, sink));
    }

    private List<Integer> largestFirst() {
        return IntStream.range(0, stores.size())
                .boxed()
                .sorted(Comparator.comparingLong(relation -> -stores.get(relation).rows()))
                .toList();
    }

    private Weights weights(int relation) {
        return weights.computeIfAbsent(
                relation,
                unused -> {
                    Weights own = new Weights();
                    extend(relation, tree.neighbours(relation), List.of(COUNT), own);
                    return own;
                });
    }

    /** Joins a relation with the counts from some of its neighbours. */
    private void extend(int relation, List<Integer> neighbours, List<Label> output, PageSink sink) {
        if (shape.isComparedPair()) {
            extendByComparisons(relation, output, sink);
            return;
        }
        PageStore one = new PageStore(workspace, 1);
        one.append(PageCodec.encode(Page.ofReals(1)));
        List<List<Label>> columns =
                new ArrayList<>(List.of(shape.relations().get(relation), List.of(COUNT)));
        List<PageStore> joined = new ArrayList<>(List.of(stores.get(relation), one));
        for (int neighbour : neighbours) {
            columns.add(withCount(tree.hypergraph().shared(neighbour, relation)));
            joined.add(messages.between(neighbour, relation));
        }
        new LocalJoin(new JoinShape(columns, annotations, output)).run(joined, sink);
    }

    private void extendByComparisons(int relation, List<Label> output, PageSink sink) {
        PageStore other = stores.get(1 - relation);
        // The tuples keep their own annotations as they are, so those of the others stay behind.
        List<String> others = shape.attributes(1 - relation);
        int[] kept = shape.keyPositions(1 - relation, others);
        PageStore counted = new PageStore(workspace, kept.length + 1);
        PageSink appender = counted.appender();
        other.forEach(page -> appender.add(page.select(kept).with(RealSum.ones(page.rows()))));
        appender.flush();
        JoinShape pair =
                new JoinShape(
                        List.of(shape.relations().get(relation), withCount(others)),
                        annotations,
                        output,
                        shape.conditions());
        ComparisonGroupJoin.into(pair, 0)
                .orElseThrow()
                .run(List.of(stores.get(relation), counted), sink);
    }

    private PageStore countsBy(int relation, List<String> key, List<Integer> neighbours) {
        return Combiner.collect(
                workspace,
                key.size(),
                List.of(RealSum.INSTANCE),
                sink -> extend(relation, neighbours, withCount(key), sink));
    }

    private static List<Label> withCount(List<String> attributes) {
        return Label.concat(attributes, List.of(COUNT));
    }
}
