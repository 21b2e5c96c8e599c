package io.flinkmpc.local.join;

import io.flinkmpc.core.hypergraph.CyclicParts;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.trie.SearchOrder;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A cyclic join at one worker, part by part (see {@link CyclicParts}). Semi-joins first drop the
 * tuples that the rest of the query rules out. The cheapest part is then replaced by its worst-case
 * optimal join, summed if the result is, and so on until an acyclic join is left.
 */
@Internal
public final class CyclicJoin {
    /** The last part's results are joined with the rest once they fill this much, or more. */
    private static final long LEAST_BATCH = 4 << 20;

    private final JoinShape shape;
    private final boolean summed;
    private final Remainder remainder;
    private final Hypergraph graph;

    /** Joins the relations that are left once a part has been replaced by its result. */
    public interface Remainder {
        void join(JoinShape shape, List<PageStore> stores, PageSink sink);
    }

    /** A join that gives every result. */
    static CyclicJoin enumerating(JoinShape shape) {
        return new CyclicJoin(
                shape, false, (rest, stores, sink) -> new LocalJoin(rest).run(stores, sink));
    }

    /** A join whose results are summed by group. All relations have all annotations. */
    public static CyclicJoin summing(JoinShape shape, Remainder remainder) {
        return new CyclicJoin(shape, true, remainder);
    }

    private CyclicJoin(JoinShape shape, boolean summed, Remainder remainder) {
        this.remainder = remainder;
        this.shape = shape;
        this.summed = summed;
        this.graph = graphOf(shape);
    }

    /** Whether a join has parts and can grow. With unique build sides, one pass is faster. */
    public static boolean pays(JoinShape shape, List<PageStore> stores) {
        return CyclicParts.of(graphOf(shape)).decomposes()
                && !UniqueBuildSides.holdIn(shape, stores);
    }

    /** The attributes of each relation that the keys, the conditions or the output read. */
    private static Hypergraph graphOf(JoinShape shape) {
        Set<String> used = new HashSet<>(shape.keys().attributes());
        used.addAll(shape.outputAttributes());
        used.addAll(Condition.attributesOf(shape.conditions()));

        return Hypergraph.of(
                shape.attributes().stream()
                        .map(names -> names.stream().filter(used::contains).toList())
                        .toList());
    }

    public void run(List<PageStore> inputs, PageSink sink) {
        CyclicParts parts = CyclicParts.of(graph);
        List<PageStore> stores = new ArrayList<>(inputs);
        parts.semiJoins().forEach(step -> stores.set(step.edge(), semiJoin(step, stores)));
        if (stores.stream().anyMatch(store -> store.rows() == 0)) {
            return;
        }
        List<Integer> part = cheapest(parts.parts(), stores);
        JoinShape inner = shapeOf(part);
        Consumer<PageSink> results =
                into -> new LocalJoin(inner).run(JoinShape.pick(stores, part), into);

        List<Integer> others =
                IntStream.range(0, stores.size()).filter(at -> !part.contains(at)).boxed().toList();
        JoinShape rest =
                shape.over(
                        with(JoinShape.pick(shape.relations(), others), inner.output()),
                        shape.output());
        Consumer<PageStore> joinRest =
                own -> join(rest, with(JoinShape.pick(stores, others), own), sink);

        Workspace workspace = stores.get(0).workspace();
        long restBytes =
                JoinShape.pick(stores, others).stream().mapToLong(PageStore::footprint).sum();
        long batch = Math.min(workspace.budget() / 4, Math.max(LEAST_BATCH, 2 * restBytes));
        int width = inner.output().size();
        List<Annotation> sums = Combiner.annotationsOf(inner);
        int keyWidth = width - sums.size();
        if (!shrinks(part) && rest.keys().isAcyclic() && restBytes <= batch) {
            // The last part may have more results than could be stored: they are joined as they
            // come.
            PageSink batches = new Batches(workspace, width, batch, joinRest);
            PageSink first = summed ? new Combiner(keyWidth, sums, batch, batches) : batches;
            results.accept(first);
            first.flush();
            batches.flush();
        } else if (summed) {
            joinRest.accept(Combiner.collect(workspace, keyWidth, sums, results));
        } else {
            joinRest.accept(PageStore.of(workspace, width, results));
        }
    }

    private void join(JoinShape rest, List<PageStore> stores, PageSink sink) {
        if (stores.stream().allMatch(store -> store.rows() > 0)) {
            remainder.join(rest, stores, sink);
        }
    }

    /** The part that takes least work, of those that shrink if there are any. */
    private List<Integer> cheapest(List<List<Integer>> parts, List<PageStore> stores) {
        List<List<Integer>> shrinking = parts.stream().filter(this::shrinks).toList();
        List<List<Integer>> candidates = shrinking.isEmpty() ? parts : shrinking;
        if (candidates.size() == 1) {
            return candidates.get(0);
        }
        List<Double> steps =
                candidates.stream()
                        .map(
                                part ->
                                        SearchOrder.of(shapeOf(part), JoinShape.pick(stores, part))
                                                .steps())
                        .toList();
        return candidates.get(steps.indexOf(Collections.min(steps)));
    }

    /** Whether a part sums to no more tuples than one of its relations has. */
    private boolean shrinks(List<Integer> part) {
        List<String> kept = keptOf(part);
        return summed && part.stream().anyMatch(edge -> graph.edge(edge).containsAll(kept));
    }

    private List<String> keptOf(List<Integer> part) {
        return GroupJoinPair.keptOf(
                part, graph.edges(), shape.conditions(), shape.outputAttributes());
    }

    /** The join of a part: the attributes that are needed after it, then its other output. */
    private JoinShape shapeOf(List<Integer> part) {
        List<List<Label>> columns = JoinShape.pick(shape.relations(), part);
        List<Label> others =
                shape.output().stream()
                        .filter(name -> !name.isAttribute())
                        .filter(name -> columns.stream().anyMatch(own -> own.contains(name)))
                        .toList();
        return shape.over(columns, Label.concat(keptOf(part), others));
    }

    private PageStore semiJoin(CyclicParts.SemiJoinStep step, List<PageStore> stores) {
        PageStore tuples = stores.get(step.edge());
        List<Label> columns = shape.relations().get(step.edge());
        List<String> key = graph.shared(step.edge(), step.by());
        int[] offered = shape.keyPositions(step.by(), key);
        PageStore keys =
                Combiner.collect(
                        tuples.workspace(),
                        key.size(),
                        List.of(),
                        sink ->
                                stores.get(step.by())
                                        .forEach(sink.after(page -> page.select(offered))));
        LocalJoin join =
                new LocalJoin(
                        new JoinShape(
                                List.of(columns, Label.attributes(key)),
                                shape.annotations(),
                                columns));
        return PageStore.of(
                tuples.workspace(), tuples.width(), sink -> join.run(List.of(tuples, keys), sink));
    }

    private static <T> List<T> with(List<T> others, T last) {
        return Stream.concat(others.stream(), Stream.of(last)).toList();
    }
}
