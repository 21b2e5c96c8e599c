package io.flinkmpc.local.trie;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The order in which a {@link TrieJoin} binds the join attributes. It follows from the degrees in
 * the data, so the order in which the relations were written does not matter.
 *
 * @param streamed the relation whose attributes come first
 * @param steps the values that the search is expected to try
 */
@Internal
public record SearchOrder(int streamed, List<String> attributes, double steps) {
    /** A relation this many times all the others is streamed, and judged by its first tuples. */
    private static final int DOMINANT = 3;

    private static final long FIRST_BYTES = 1 << 20;

    /** The cheapest order that streams the largest relation, or one that leaves room for it. */
    public static SearchOrder of(JoinShape shape, List<PageStore> stores) {
        List<Integer> bySize = Pieces.largestFirst(stores);
        int largest = bySize.get(0);
        long all = stores.stream().mapToLong(Pieces::cost).sum();
        long ofLargest = Pieces.cost(stores.get(largest));
        boolean dominates = ofLargest > DOMINANT * (all - ofLargest);
        List<PageStore> judged = new ArrayList<>(stores);
        if (dominates) {
            judged.set(largest, stores.get(largest).chunks(FIRST_BYTES).get(0));
        }
        Greedy greedy = new Greedy(shape, judged);
        return bySize.stream()
                .filter(
                        first ->
                                first == largest
                                        || (!dominates && Pieces.fitsBeside(stores, first)))
                .map(first -> greedy.from(first, stores.get(first).rows()))
                .min(Comparator.comparingDouble(SearchOrder::steps))
                .orElseThrow();
    }

    /**
     * The attributes, and those that only conditions read. Such a one is bound as soon as its
     * relation's keys are and one of its conditions can be decided, or with the streamed relation.
     */
    List<String> withConditions(JoinShape shape) {
        Hypergraph keys = shape.keys();
        List<String> read = Condition.attributesOf(shape.conditions());
        Set<String> order = new LinkedHashSet<>(keys.edge(streamed));
        shape.attributes(streamed).stream().filter(read::contains).forEach(order::add);
        for (String attribute : attributes) {
            order.add(attribute);
            Set<String> available = new HashSet<>(order);
            IntStream.range(0, keys.size())
                    .filter(relation -> order.containsAll(keys.edge(relation)))
                    .forEach(relation -> available.addAll(shape.attributes(relation)));
            shape.conditions().stream()
                    .filter(condition -> condition.isWithin(available))
                    .forEach(condition -> order.addAll(condition.attributes()));
        }
        return List.copyOf(order);
    }

    /**
     * What binding one more attribute does to each partial result.
     *
     * @param tried the length of the shortest list of values
     * @param kept how many of those the other lists have too
     */
    private record Outlook(String attribute, double tried, double kept) {}

    /** Always binds the attribute that leaves the fewest partial results. */
    private static final class Greedy {
        private final Hypergraph keys;
        private final Map<String, KeyOverlaps> overlaps = new HashMap<>();

        Greedy(JoinShape shape, List<PageStore> stores) {
            keys = shape.keys();
            for (String name : keys.attributes()) {
                overlaps.put(name, new KeyOverlaps(shape, stores, name, keys.edgesWith(name)));
            }
        }

        SearchOrder from(int streamed, long rows) {
            List<String> order = new ArrayList<>(keys.edge(streamed));
            double partial = (double) rows;
            double steps = partial;
            while (order.size() < overlaps.size()) {
                Outlook next =
                        keys.attributes().stream()
                                .filter(name -> !order.contains(name))
                                .map(name -> outlook(name, order))
                                .min(Comparator.comparingDouble(Outlook::kept))
                                .orElseThrow();
                order.add(next.attribute);
                steps += partial * (1 + next.tried);
                partial = RealSum.product(partial, next.kept);
            }
            return new SearchOrder(streamed, order, steps);
        }

        private Outlook outlook(String attribute, List<String> bound) {
            double tried = Double.POSITIVE_INFINITY;
            double domain = Double.POSITIVE_INFINITY;
            double passing = 1;
            for (int relation : keys.edgesWith(attribute)) {
                double distinct = overlapsOf(attribute).distinct(relation);
                double offered =
                        keys.edge(relation).stream()
                                .filter(bound::contains)
                                .mapToDouble(name -> overlapsOf(name).fanOut(relation))
                                .reduce(distinct, Math::min);
                tried = Math.min(tried, offered);
                domain = Math.min(domain, distinct);
                passing *= offered / distinct;
            }
            return new Outlook(attribute, tried, domain * passing);
        }

        private KeyOverlaps overlapsOf(String attribute) {
            return Objects.requireNonNull(overlaps.get(attribute));
        }
    }
}
