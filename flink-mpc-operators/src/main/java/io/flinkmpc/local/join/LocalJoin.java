package io.flinkmpc.local.join;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.acyclic.ConditionalJoin;
import io.flinkmpc.local.acyclic.TreeJoin;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.local.sorted.RangeSplit;
import io.flinkmpc.local.trie.TrieJoin;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * Joins any number of relations at one worker, streaming the result.
 *
 * <p>The largest relation is streamed past indexes of the others. Where those exceed the heap
 * budget, the relations that hold some key are partitioned by it. Where that does not help, as with
 * one huge key, two relations that are compared are split by ranges. If none are, all their pairs
 * join, and a relation is taken in chunks. Each result arises in exactly one piece.
 */
@Internal
public final class LocalJoin {
    /** A partitioning that leaves this much of a relation together is not tried again. */
    private static final double NO_PROGRESS = 0.8;

    private final JoinShape shape;
    private final Hypergraph keys;
    private final Map<List<Object>, List<PageStore>> partitions = new HashMap<>();

    public LocalJoin(JoinShape shape) {
        this.shape = shape;
        this.keys = shape.keys();
    }

    public void run(List<PageStore> stores, PageSink sink) {
        if (stores.stream().anyMatch(store -> store.rows() == 0)) {
            return;
        }
        if (!keys.isAcyclic() && CyclicJoin.pays(shape, stores)) {
            CyclicJoin.enumerating(shape).run(stores, sink);
        } else {
            PairMerging merged = new PairMerging(shape, stores);
            new LocalJoin(merged.shape()).join(merged.stores(), Set.of(), 0, sink);
        }
    }

    private void join(List<PageStore> stores, Set<String> tried, int depth, PageSink sink) {
        if (stores.stream().anyMatch(store -> store.rows() == 0)) {
            return;
        }
        List<Integer> bySize = Pieces.largestFirst(stores);
        if (Pieces.fits(stores)) {
            joinInMemory(stores, bySize.get(0), sink);
            return;
        }
        int largest = bySize.get(1);
        int count = Pieces.partsFor(Pieces.heldCost(stores), stores.get(0).workspace().budget());
        Optional<String> attribute =
                keys.edge(largest).stream()
                        .filter(name -> !tried.contains(name))
                        .max(Comparator.comparingLong(name -> costOfHolders(stores, name)));
        if (attribute.isPresent()) {
            List<String> key = keyAround(attribute.get());
            for (List<PageStore> piece : partition(stores, attribute.get(), key, count, depth)) {
                Set<String> nowTried = new HashSet<>(tried);
                if (piece.get(largest).rows() > NO_PROGRESS * stores.get(largest).rows()) {
                    nowTried.addAll(key);
                }
                join(piece, nowTried, depth + 1, sink);
            }
            return;
        }
        Optional<RangeSplit> split = RangeSplit.of(shape, stores);
        if (split.isPresent()) {
            for (RangeSplit.Piece piece : split.get().pieces()) {
                new LocalJoin(piece.shape()).join(piece.stores(), tried, depth + 1, sink);
            }
            return;
        }
        List<PageStore> chunks =
                stores.get(largest).chunks(stores.get(largest).footprint() / count);
        if (chunks.size() == 1) {
            joinInMemory(stores, bySize.get(0), sink);
            return;
        }
        for (PageStore chunk : chunks) {
            List<PageStore> piece = new ArrayList<>(stores);
            piece.set(largest, chunk);
            join(piece, tried, depth + 1, sink);
        }
    }

    private void joinInMemory(List<PageStore> stores, int streamed, PageSink sink) {
        if (keys.isAcyclic() && !shape.conditions().isEmpty()) {
            ConditionalJoin.run(shape, stores, streamed, sink);
        } else if (keys.isAcyclic()) {
            JoinTree tree = flattestTree(stores, streamed);
            stores.get(tree.root()).forEach(new TreeJoin(shape, tree, stores, sink));
        } else {
            TrieJoin.run(shape, stores, sink);
        }
    }

    /**
     * Hangs the tree from its middle, if the rest still fits and that is nearly as large or the
     * join can grow. With two leaves to choose from, each partial result can end with the one that
     * gives the longer run.
     */
    private JoinTree flattestTree(List<PageStore> stores, int largest) {
        JoinTree tree = keys.joinTree();
        JoinTree best = tree.rerooted(largest);
        for (int root : Pieces.largestFirst(stores)) {
            long cost = Pieces.cost(stores.get(root));
            if (!Pieces.fitsBeside(stores, root)) {
                break;
            }
            if (tree.rerooted(root).height() < best.height()) {
                if (2 * cost < Pieces.cost(stores.get(largest))
                        && UniqueBuildSides.holdIn(shape, stores)) {
                    break;
                }
                best = tree.rerooted(root);
            }
        }
        return best;
    }

    private long costOfHolders(List<PageStore> stores, String attribute) {
        return keys.edgesWith(attribute).stream().map(stores::get).mapToLong(Pieces::cost).sum();
    }

    /** An attribute, with those that all its holders have as well. */
    private List<String> keyAround(String attribute) {
        return keys.attributes().stream()
                .filter(other -> keys.edgesWith(other).containsAll(keys.edgesWith(attribute)))
                .toList();
    }

    private List<List<PageStore>> partition(
            List<PageStore> stores, String attribute, List<String> key, int count, int depth) {
        List<List<PageStore>> pieces = new ArrayList<>();
        for (int part = 0; part < count; part++) {
            pieces.add(new ArrayList<>(stores));
        }
        for (int relation : keys.edgesWith(attribute)) {
            PageStore store = stores.get(relation);
            // A relation that several pieces have whole is partitioned once for all of them.
            List<PageStore> parts =
                    partitions.computeIfAbsent(
                            List.of(store, relation, key, count, depth),
                            unused ->
                                    store.partition(
                                            shape.keyPositions(relation, key),
                                            count,
                                            Pieces.seed(depth)));
            for (int part = 0; part < count; part++) {
                pieces.get(part).set(relation, parts.get(part));
            }
        }
        return pieces;
    }
}
