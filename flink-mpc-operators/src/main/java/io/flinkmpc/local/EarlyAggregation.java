package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A local join whose result will be grouped by some of its attributes. Where an acyclic join is
 * much larger than its input, this joins two relations at a time and sums away each attribute as
 * soon as nothing else needs it. Otherwise streaming the whole join is faster.
 */
@Internal
public final class EarlyAggregation {
    /** A join of more than this many results for each input tuple is aggregated on the way. */
    private static final int LARGE = 16;

    private final JoinShape shape;

    private record Partial(List<String> columns, PageStore tuples) {}

    /**
     * The shape's output is the group attributes, then the annotations, which all relations have.
     */
    public EarlyAggregation(JoinShape shape) {
        this.shape = shape;
    }

    /** Emits rows whose sums by group are those of the join. */
    public void run(List<PageStore> stores, PageSink sink) {
        Hypergraph keys = shape.keys();
        if (stores.size() < 3 || !keys.isAcyclic()) {
            new LocalJoin(shape).run(stores, sink);
            return;
        }
        ResultCounts counts = new ResultCounts(shape, stores);
        if (counts.total() <= LARGE * stores.stream().mapToLong(PageStore::rows).sum()) {
            new LocalJoin(shape).run(stores, sink);
            return;
        }
        int root =
                Collections.max(
                        keys.joinTree().bottomUp(),
                        Comparator.comparingInt(r -> shape.outputOf(r).size()));
        JoinTree tree = keys.joinTree().rerooted(root);
        Map<Integer, Partial> left = new LinkedHashMap<>();
        tree.bottomUp()
                .forEach(
                        r ->
                                left.put(
                                        r,
                                        new Partial(
                                                shape.relations().get(r),
                                                counts.withoutDangling(r))));
        for (int child : tree.bottomUp()) {
            Partial first = Objects.requireNonNull(left.remove(child));
            Partial second = Objects.requireNonNull(left.remove(tree.parent(child)));
            if (left.isEmpty()) {
                join(first, second, shape.output(), sink);
                return;
            }
            left.put(tree.parent(child), joinAndGroup(first, second, left.values()));
        }
    }

    private Partial joinAndGroup(Partial first, Partial second, Collection<Partial> others) {
        List<String> sums =
                shape.output().stream().filter(shape.annotations()::containsKey).toList();
        List<String> columns =
                new ArrayList<>(
                        Stream.concat(first.columns.stream(), second.columns.stream())
                                .distinct()
                                .filter(name -> !sums.contains(name))
                                .filter(
                                        name ->
                                                shape.output().contains(name)
                                                        || others.stream()
                                                                .anyMatch(
                                                                        other ->
                                                                                other.columns
                                                                                        .contains(
                                                                                                name)))
                                .toList());
        int keyWidth = columns.size();
        columns.addAll(sums);
        List<Annotation> annotations =
                sums.stream()
                        .map(name -> Objects.requireNonNull(shape.annotations().get(name)))
                        .toList();
        return new Partial(
                columns,
                Combiner.collect(
                        first.tuples.workspace(),
                        keyWidth,
                        annotations,
                        sink -> join(first, second, columns, sink)));
    }

    private void join(Partial first, Partial second, List<String> output, PageSink sink) {
        new LocalJoin(
                        new JoinShape(
                                List.of(first.columns, second.columns),
                                shape.annotations(),
                                output))
                .run(List.of(first.tuples, second.tuples), sink);
    }
}
