package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A free-connex decomposition of width 1 (Hu and Yi, section 6): a tree of attribute sets, each
 * within one edge, whose top part, the connex subset, holds exactly the output attributes.
 *
 * @param nodes node i is edge i; the nodes after those are the added projections
 */
public record Decomposition(List<Node> nodes, int root) {

    /**
     * One node of the tree.
     *
     * @param edge the edge that holds the attributes
     * @param added whether the node is the distinct projection of that edge, not the edge itself
     * @param parent the index of the parent, or -1 at the root
     * @param connex whether the node is in the connex subset
     */
    public record Node(
            List<String> attributes, int edge, boolean added, int parent, boolean connex) {
        public Node {
            attributes = List.copyOf(attributes);
        }
    }

    public Decomposition {
        nodes = List.copyOf(nodes);
    }

    /** The decomposition for some output attributes, if the query is free-connex. */
    public static Optional<Decomposition> of(Hypergraph graph, Collection<String> output) {
        Elimination elimination = Elimination.of(graph, output);
        return elimination.isFreeConnex() ? Optional.of(of(graph, elimination)) : Optional.empty();
    }

    private static Decomposition of(Hypergraph graph, Elimination elimination) {
        int[] parents = new int[2 * graph.size()];
        for (Elimination.Step step : elimination.steps()) {
            if (step instanceof Elimination.Fold fold) {
                parents[fold.edge()] = fold.into();
            }
        }
        List<Integer> projected = new ArrayList<>();
        List<Integer> connex = new ArrayList<>();
        for (int edge : elimination.remaining()) {
            if (elimination.attributesOf(edge).equals(graph.edge(edge))) {
                connex.add(edge);
            } else {
                parents[edge] = graph.size() + projected.size();
                connex.add(parents[edge]);
                projected.add(edge);
            }
        }
        JoinTree top = elimination.residual().joinTree();
        for (int at = 0; at < connex.size(); at++) {
            parents[connex.get(at)] = at == top.root() ? -1 : connex.get(top.parent(at));
        }
        List<Node> nodes = new ArrayList<>();
        for (int edge = 0; edge < graph.size(); edge++) {
            nodes.add(
                    new Node(graph.edge(edge), edge, false, parents[edge], connex.contains(edge)));
        }
        for (int edge : projected) {
            nodes.add(
                    new Node(
                            elimination.attributesOf(edge),
                            edge,
                            true,
                            parents[nodes.size()],
                            true));
        }
        return new Decomposition(nodes, connex.get(top.root()));
    }

    /** The children of a node, ascending. */
    public List<Integer> children(int node) {
        return indexesWhere(candidate -> candidate.parent() == node);
    }

    /** The nodes of the connex subset, ascending. */
    public List<Integer> connexSubset() {
        return indexesWhere(Node::connex);
    }

    private List<Integer> indexesWhere(Predicate<Node> condition) {
        return IntStream.range(0, nodes.size())
                .filter(index -> condition.test(nodes.get(index)))
                .boxed()
                .toList();
    }
}
