package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Few edges that together hold every attribute. For an acyclic join no fractional cover is smaller
 * (Hu and Yi, section 3.2), as the witnesses prove.
 *
 * @param witnesses for an acyclic join, an attribute of each chosen edge, no two of which share any
 *     edge; empty for a cyclic join
 */
public record EdgeCover(List<Integer> edges, List<String> witnesses) {

    /** The branches tried on a cyclic join, where the problem is NP-hard. */
    public static final int SEARCH_CAP = 20_000;

    public EdgeCover {
        edges = List.copyOf(edges);
        witnesses = List.copyOf(witnesses);
    }

    /** A smallest cover; for a cyclic join that exhausts {@link #SEARCH_CAP}, the best found. */
    public static EdgeCover of(Hypergraph graph) {
        return graph.isAcyclic() ? alongJoinTree(graph) : new Search(graph).smallest();
    }

    private static EdgeCover alongJoinTree(Hypergraph graph) {
        JoinTree tree = graph.joinTree();
        Set<String> covered = new HashSet<>();
        Map<Integer, String> chosen = new TreeMap<>();
        for (int edge : tree.bottomUp()) {
            List<String> lastChance = new ArrayList<>(graph.edge(edge));
            lastChance.removeAll(tree.sharedWithParent(edge));
            lastChance.removeAll(covered);
            if (!lastChance.isEmpty()) {
                lastChance.sort(Comparator.comparingInt(name -> graph.edgesWith(name).size()));
                chosen.put(edge, lastChance.get(0));
                covered.addAll(graph.edge(edge));
            }
        }
        return new EdgeCover(List.copyOf(chosen.keySet()), List.copyOf(chosen.values()));
    }

    /** Branch and bound on the edges of the rarest uncovered attribute. */
    private static final class Search {
        private final Hypergraph graph;
        private List<Integer> best;
        private int budget = SEARCH_CAP;

        Search(Hypergraph graph) {
            this.graph = graph;
            this.best = graph.reduce().kept();
        }

        EdgeCover smallest() {
            extend(
                    new ArrayList<>(),
                    graph.attributes().stream()
                            .map(graph::edgesWith)
                            .distinct()
                            .sorted(Comparator.comparingInt(List::size))
                            .toList());
            return new EdgeCover(best, List.of());
        }

        private void extend(List<Integer> chosen, List<List<Integer>> uncovered) {
            if (uncovered.isEmpty()) {
                best = chosen.stream().sorted().toList();
                return;
            }
            List<Integer> candidates = new ArrayList<>(uncovered.get(0));
            candidates.sort(Comparator.comparingInt(edge -> leftBy(edge, uncovered).size()));
            for (int edge : candidates) {
                if (chosen.size() + 1 < best.size() && budget-- > 0) {
                    chosen.add(edge);
                    extend(chosen, leftBy(edge, uncovered));
                    chosen.remove(chosen.size() - 1);
                }
            }
        }

        private static List<List<Integer>> leftBy(int edge, List<List<Integer>> uncovered) {
            return uncovered.stream().filter(holders -> !holders.contains(edge)).toList();
        }
    }
}
