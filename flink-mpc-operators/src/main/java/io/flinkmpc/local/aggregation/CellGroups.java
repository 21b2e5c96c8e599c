package io.flinkmpc.local.aggregation;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/** The groups of a join at a worker that has all their tuples: each group comes out once. */
@Internal
public final class CellGroups {
    private static final long SEED = Long.MIN_VALUE + 3;

    private final JoinShape shape;
    private final List<Annotation> annotations;
    private final List<Label> sums;

    /** The shape's output is the group attributes, then the annotations. */
    public CellGroups(JoinShape shape) {
        this.shape = shape;
        this.annotations = Combiner.annotationsOf(shape);
        this.sums = shape.outputAnnotations();
    }

    /** Takes rows like those of the output as {@code partial}, to be added to their groups. */
    public void run(List<PageStore> stores, PageStore partial, PageSink sink) {
        if (stores.stream().anyMatch(store -> store.rows() == 0)) {
            Combiner.group(partial, annotations, sink);
        } else if (partial.rows() == 0) {
            join(stores, sink);
        } else {
            sumUp(
                    partial.workspace(),
                    into -> {
                        partial.forEach(into);
                        join(stores, into);
                    },
                    sink);
        }
    }

    private void join(List<PageStore> inputs, PageSink sink) {
        List<PageStore> stores = inputs.stream().map(this::summed).toList();
        if (stores.size() != 2
                || !shape.outputAttributes()
                        .containsAll(Condition.attributesOf(shape.conditions()))) {
            joinAndSum(stores, sink);
            return;
        }
        if (isSparse(stores)) {
            joinAndSum(stores, sink);
            return;
        }
        long budget = stores.get(0).workspace().budget();
        List<PageStore> rights = blocks(1, stores.get(1));
        for (PageStore left : blocks(0, stores.get(0))) {
            for (PageStore right : rights) {
                if (Pieces.cost(left) + Pieces.cost(right) > budget) {
                    joinAndSum(List.of(left, right), sink);
                } else {
                    PairProducts.run(
                            shape,
                            List.of(left, right),
                            page ->
                                    sink.add(
                                            Condition.filter(
                                                    page, shape.output(), shape.conditions())));
                }
            }
        }
    }

    /**
     * Whether a join of two has fewer results than its pairs of blocks have tuples. Each block
     * meets all of the other side's, which only a dense join pays for.
     */
    private boolean isSparse(List<PageStore> pair) {
        int lefts = blockCount(pair.get(0));
        int rights = blockCount(pair.get(1));
        double reads = (double) rights * pair.get(0).rows() + (double) lefts * pair.get(1).rows();
        return lefts > 1 && rights > 1 && new ResultCounts(shape, pair).total() < reads;
    }

    private static int blockCount(PageStore store) {
        long budget = store.workspace().budget() / 2;
        return Pieces.cost(store) <= budget ? 1 : Pieces.partsFor(Pieces.cost(store), budget);
    }

    /** Splits a relation by its output attributes, so that no group is in two blocks. */
    private List<PageStore> blocks(int relation, PageStore store) {
        int count = blockCount(store);
        if (count == 1) {
            return List.of(store);
        }
        List<String> own = Label.attributeNames(shape.outputOf(relation));
        return store.partition(shape.keyPositions(relation, own), count, SEED).stream()
                .filter(block -> block.rows() > 0)
                .toList();
    }

    /** Equal tuples can come from several senders. The annotations are the last columns. */
    private PageStore summed(PageStore store) {
        int attributes = store.width() - sums.size();
        return Combiner.collect(store.workspace(), attributes, annotations, store::forEach);
    }

    private void joinAndSum(List<PageStore> stores, PageSink sink) {
        sumUp(
                stores.get(0).workspace(),
                into -> new EagerAggregation(shape).run(stores, into),
                sink);
    }

    private void sumUp(Workspace workspace, Consumer<PageSink> terms, PageSink sink) {
        Combiner.collect(workspace, shape.output().size() - sums.size(), annotations, terms)
                .forEach(sink);
    }
}
