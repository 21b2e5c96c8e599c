package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageCodec;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Counts the results of one worker's acyclic join without listing them, in linear time. Of
 * conditions, it counts in only the comparisons of two relations.
 */
@Internal
public final class ResultCounts {
    private static final Label COUNT = Label.annotation("results");

    private final JoinShape shape;
    private final JoinTree tree;
    private final List<PageStore> stores;
    private final Workspace workspace;
    private final Map<Label, Annotation> annotations;

    /** For a relation and a neighbour: each shared key, with the results on the relation's side. */
    private final Map<List<Integer>, PageStore> messages = new HashMap<>();

    public ResultCounts(JoinShape shape, List<PageStore> stores) {
        this.shape = shape;
        this.tree = shape.keys().joinTree();
        this.stores = stores;
        this.workspace = stores.get(0).workspace();
        this.annotations = new HashMap<>(shape.annotations());
        annotations.put(COUNT, RealSum.INSTANCE);
    }

    /** The number of results. */
    public double total() {
        int largest =
                Collections.max(
                        tree.bottomUp(),
                        Comparator.comparingLong(relation -> stores.get(relation).rows()));
        double[] total = {0};
        extend(largest, -1, List.of(COUNT), page -> total[0] += RealSum.total(page.column(0)));
        return total[0];
    }

    /**
     * Gives the tuples of a relation that do not dangle, each followed by its number of results.
     */
    public void weigh(int relation, PageSink sink) {
        extend(
                relation,
                -1,
                Stream.concat(shape.relations().get(relation).stream(), Stream.of(COUNT)).toList(),
                sink);
    }

    /** Of the numbers of results of those tuples. */
    public DoubleSummaryStatistics ofTuples(int relation) {
        DoubleSummaryStatistics counts = new DoubleSummaryStatistics();
        extend(
                relation,
                -1,
                List.of(COUNT),
                page ->
                        IntStream.range(0, page.rows())
                                .mapToDouble(page.column(0)::real)
                                .forEach(counts));
        return counts;
    }

    /** Gives the tuples of a relation that do not dangle. */
    public void withoutDangling(int relation, PageSink sink) {
        extend(relation, -1, shape.relations().get(relation), sink);
    }

    /** The same, stored. */
    PageStore withoutDangling(int relation) {
        PageStore kept = new PageStore(workspace, stores.get(relation).width());
        PageSink appender = kept.appender();
        withoutDangling(relation, appender);
        appender.flush();
        return kept;
    }

    /** Joins a relation with the counts from all neighbours but one. */
    private void extend(int relation, int without, List<Label> output, PageSink sink) {
        if (shape.isComparedPair()) {
            extendByComparisons(relation, output, sink);
            return;
        }
        PageStore one = new PageStore(workspace, 1);
        one.append(PageCodec.encode(Page.ofReals(1)));
        List<List<Label>> columns =
                new ArrayList<>(List.of(shape.relations().get(relation), List.of(COUNT)));
        List<PageStore> joined = new ArrayList<>(List.of(stores.get(relation), one));
        for (int neighbour : tree.neighbours(relation)) {
            if (neighbour != without) {
                columns.add(withCount(tree.hypergraph().shared(neighbour, relation)));
                joined.add(message(neighbour, relation));
            }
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
        ComparisonFold.into(pair, 0)
                .orElseThrow()
                .run(List.of(stores.get(relation), counted), sink);
    }

    private PageStore message(int from, int to) {
        PageStore message = messages.get(List.of(from, to));
        if (message == null) {
            List<Label> columns = withCount(tree.hypergraph().shared(from, to));
            message =
                    Combiner.collect(
                            workspace,
                            columns.size() - 1,
                            List.of(RealSum.INSTANCE),
                            sink -> extend(from, to, columns, sink));
            messages.put(List.of(from, to), message);
        }
        return message;
    }

    private static List<Label> withCount(List<String> attributes) {
        return Label.concat(attributes, List.of(COUNT));
    }
}
