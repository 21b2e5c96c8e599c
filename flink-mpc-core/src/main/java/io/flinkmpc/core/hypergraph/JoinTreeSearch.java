package io.flinkmpc.core.hypergraph;

import java.util.Arrays;

/**
 * Finds a shallow join tree of an acyclic hypergraph; each level of a tree costs rounds.
 *
 * <p>Maximum cardinality search (Tarjan and Yannakakis, 1984) orders the edges, from any start, so
 * that what an edge shares with all earlier ones lies within one of them. Hanging each edge on the
 * highest such one gives a join tree, and every start is tried.
 */
final class JoinTreeSearch {
    private final Hypergraph graph;
    private final int[][] overlaps;

    JoinTreeSearch(Hypergraph graph) {
        this.graph = graph;
        this.overlaps = new int[graph.size()][graph.size()];
        for (String attribute : graph.attributes()) {
            for (int first : graph.edgesWith(attribute)) {
                for (int second : graph.edgesWith(attribute)) {
                    overlaps[first][second]++;
                }
            }
        }
    }

    JoinTree shallowest() {
        JoinTree best = growFrom(0);
        int bestHeight = best.height();
        for (int root = 1; root < graph.size() && bestHeight > 1; root++) {
            JoinTree tree = growFrom(root);
            if (tree.height() < bestHeight) {
                best = tree;
                bestHeight = tree.height();
            }
        }
        return best;
    }

    private JoinTree growFrom(int root) {
        int size = graph.size();
        int[] parents = new int[size];
        int[] depths = new int[size];
        boolean[] placed = new boolean[size];
        Arrays.fill(parents, root);
        parents[root] = -1;
        placed[root] = true;
        for (int count = 1; count < size; count++) {
            int next = mostAttached(parents, placed);
            placed[next] = true;
            depths[next] = depths[parents[next]] + 1;
            for (int edge = 0; edge < size; edge++) {
                if (!placed[edge]) {
                    int gain = overlaps[edge][next] - overlaps[edge][parents[edge]];
                    if (gain > 0 || (gain == 0 && depths[next] < depths[parents[edge]])) {
                        parents[edge] = next;
                    }
                }
            }
        }
        return new JoinTree(graph, parents, root);
    }

    private int mostAttached(int[] parents, boolean[] placed) {
        int best = -1;
        int most = -1;
        for (int edge = 0; edge < placed.length; edge++) {
            if (!placed[edge] && overlaps[edge][parents[edge]] > most) {
                best = edge;
                most = overlaps[edge][parents[edge]];
            }
        }
        return best;
    }
}
