package io.flinkmpc.local.join;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.acyclic.ConditionTree;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Makes a join of many large relations smaller, by first joining the pairs whose result is no
 * larger than they are. Partitioning alone would take a number of pieces exponential in the number
 * of keys.
 *
 * <p>A pair with a condition that no index answers is tried in any case. If that is selective, the
 * other relations meet only what it leaves.
 */
final class PairMerging {
    private final JoinShape whole;
    private final List<List<Label>> columns;
    private final List<PageStore> stores;
    private final Set<List<PageStore>> growing = new HashSet<>();

    /** Ends a join whose result turns out larger than its input. */
    private static final class Grows extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Grows() {
            super(null, null, false, false);
        }
    }

    /** Merges pairs until the rest fits the heap budget, or no such pair is left. */
    PairMerging(JoinShape shape, List<PageStore> inputs) {
        whole = shape;
        columns = new ArrayList<>(shape.relations());
        stores = new ArrayList<>(inputs);
        boolean merged = !shape.conditions().isEmpty();
        while (merged && stores.size() > 2) {
            merged = mergeFilteredPair();
        }
        merged = true;
        while (merged && stores.size() > 2 && !Pieces.fits(stores)) {
            merged = mergeSomePair();
        }
    }

    JoinShape shape() {
        return whole.over(columns, whole.output());
    }

    List<PageStore> stores() {
        return stores;
    }

    private boolean mergeFilteredPair() {
        JoinShape shape = shape();
        if (!shape.keys().isAcyclic()) {
            return false;
        }
        ConditionTree tree = new ConditionTree(shape, 0);
        for (int parent : tree.topDown()) {
            for (int child : tree.children(parent)) {
                List<PageStore> pair = List.of(stores.get(parent), stores.get(child));
                List<Condition> own =
                        Condition.between(
                                List.of(shape.attributes(parent), shape.attributes(child)),
                                tree.filters());
                if (!own.isEmpty() && growing.add(pair) && merge(parent, child, pair)) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean mergeSomePair() {
        Hypergraph keys = shape().keys();
        long small = stores.get(0).workspace().budget() / stores.size();
        List<Integer> large =
                Pieces.largestFirst(stores).stream()
                        .filter(index -> Pieces.cost(stores.get(index)) > small)
                        .toList();
        for (int first : large) {
            for (int second : large.subList(large.indexOf(first) + 1, large.size())) {
                List<PageStore> pair = List.of(stores.get(first), stores.get(second));
                if (!keys.shared(first, second).isEmpty()
                        && growing.add(pair)
                        && merge(first, second, pair)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The columns of two relations that are needed once they are joined. */
    private List<Label> keptOf(int first, int second) {
        JoinShape shape = shape();
        List<String> attributes =
                GroupJoinPair.keptOf(
                        List.of(first, second),
                        shape.attributes(),
                        shape.conditions(),
                        shape.outputAttributes());
        List<Label> needed = Label.concat(attributes, shape.output());
        return Stream.concat(columns.get(first).stream(), columns.get(second).stream())
                .distinct()
                .filter(needed::contains)
                .toList();
    }

    private boolean merge(int first, int second, List<PageStore> pair) {
        List<Label> kept = keptOf(first, second);
        PageStore result = new PageStore(pair.get(0).workspace(), kept.size());
        PageSink appender = result.appender();
        try {
            new LocalJoin(whole.over(List.of(columns.get(first), columns.get(second)), kept))
                    .run(
                            pair,
                            page -> {
                                if (result.rows() > pair.get(0).rows() + pair.get(1).rows()) {
                                    throw new Grows();
                                }
                                appender.add(page);
                            });
        } catch (Grows grows) {
            return false;
        }
        appender.flush();
        columns.set(first, kept);
        stores.set(first, result);
        columns.remove(second);
        stores.remove(second);
        return true;
    }
}
