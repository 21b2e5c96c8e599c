package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes a join of many large relations smaller, by first joining the pairs whose result is no
 * larger than they are. Partitioning alone would take a number of pieces exponential in the number
 * of keys.
 */
final class PairMerging {
    private final JoinShape whole;
    private final List<List<String>> columns;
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
        boolean merged = true;
        while (merged && stores.size() > 2 && !LocalJoin.fits(stores)) {
            merged = mergeSomePair();
        }
    }

    JoinShape shape() {
        return new JoinShape(columns, whole.annotations(), whole.output());
    }

    List<PageStore> stores() {
        return stores;
    }

    private boolean mergeSomePair() {
        Hypergraph keys = shape().keys();
        long small = stores.get(0).workspace().budget() / stores.size();
        List<Integer> large =
                LocalJoin.largestFirst(stores).stream()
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

    private boolean merge(int first, int second, List<PageStore> pair) {
        Set<String> needed = new HashSet<>(whole.output());
        IntStream.range(0, columns.size())
                .filter(other -> other != first && other != second)
                .forEach(other -> needed.addAll(columns.get(other)));
        List<String> kept =
                Stream.concat(columns.get(first).stream(), columns.get(second).stream())
                        .distinct()
                        .filter(needed::contains)
                        .toList();
        PageStore result = new PageStore(pair.get(0).workspace(), kept.size());
        PageSink appender = result.appender();
        try {
            new LocalJoin(
                            new JoinShape(
                                    List.of(columns.get(first), columns.get(second)),
                                    whole.annotations(),
                                    kept))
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
