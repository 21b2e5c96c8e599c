package io.flinkmpc.core.hypergraph;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A rooted tree of edges in which those that hold any one attribute are connected. */
public final class JoinTree {
    private final Hypergraph graph;
    private final int[] parents;
    private final int root;

    JoinTree(Hypergraph graph, int[] parents, int root) {
        this.graph = graph;
        this.parents = parents.clone();
        this.root = root;
    }

    /**
     * The tree in which each edge but the first, the root, has an earlier one as its parent.
     *
     * @throws IllegalArgumentException if that is no join tree
     */
    public static JoinTree topDown(Hypergraph graph, int[] parents) {
        for (int edge = 1; edge < graph.size(); edge++) {
            for (int earlier = 0; earlier < edge; earlier++) {
                if (parents[0] != -1
                        || parents[edge] >= edge
                        || !graph.edge(parents[edge]).containsAll(graph.shared(edge, earlier))) {
                    throw new IllegalArgumentException("Not a join tree of " + graph);
                }
            }
        }
        return new JoinTree(graph, parents, 0);
    }

    public Hypergraph hypergraph() {
        return graph;
    }

    public int root() {
        return root;
    }

    /** The parent of an edge, or -1 at the root. */
    public int parent(int edge) {
        return parents[edge];
    }

    /** The children of an edge, ascending. */
    public List<Integer> children(int edge) {
        return IntStream.range(0, parents.length)
                .filter(other -> parents[other] == edge)
                .boxed()
                .toList();
    }

    /** Parent and children, ascending. */
    public List<Integer> neighbours(int edge) {
        return IntStream.range(0, parents.length)
                .filter(other -> parents[other] == edge || parents[edge] == other)
                .boxed()
                .toList();
    }

    /** The key towards the parent, in the edge's own order; empty at the root. */
    public List<String> sharedWithParent(int edge) {
        return edge == root ? List.of() : graph.shared(edge, parents[edge]);
    }

    /** The number of steps from an edge up to the root. */
    public int depth(int edge) {
        int depth = 0;
        for (int above = parents[edge]; above >= 0; above = parents[above]) {
            depth++;
        }
        return depth;
    }

    /** The largest depth; 0 for a single edge. */
    public int height() {
        return IntStream.range(0, parents.length).map(this::depth).max().orElse(0);
    }

    /** The same tree, hung from another edge. */
    public JoinTree rerooted(int newRoot) {
        int[] turned = parents.clone();
        int below = -1;
        for (int edge = newRoot; edge >= 0; edge = parents[edge]) {
            turned[edge] = below;
            below = edge;
        }
        return new JoinTree(graph, turned, newRoot);
    }

    /** All edges, deepest first, so that children come before their parents. */
    public List<Integer> bottomUp() {
        return IntStream.range(0, parents.length)
                .boxed()
                .sorted(Comparator.comparingInt(edge -> -depth(edge)))
                .toList();
    }

    @Override
    public String toString() {
        return "JoinTree" + Arrays.toString(parents);
    }
}
