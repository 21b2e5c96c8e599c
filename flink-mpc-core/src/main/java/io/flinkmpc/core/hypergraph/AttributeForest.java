package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The attributes of a hierarchical join, with x below y where every edge that holds x holds y. Each
 * edge is then a path from a root (Hu and Yi, section 3).
 *
 * @param emptyEdges the edges with no attribute, which lie on no path
 */
public record AttributeForest(List<Node> roots, List<Integer> emptyEdges) {

    /**
     * Attributes that lie in exactly the same edges.
     *
     * @param edges all edges that hold the attributes
     * @param ending the edges whose path ends here
     */
    public record Node(
            List<String> attributes,
            List<Integer> edges,
            List<Integer> ending,
            List<Node> children) {
        public Node {
            attributes = List.copyOf(attributes);
            edges = List.copyOf(edges);
            ending = List.copyOf(ending);
            children = List.copyOf(children);
        }
    }

    public AttributeForest {
        roots = List.copyOf(roots);
        emptyEdges = List.copyOf(emptyEdges);
    }

    static AttributeForest of(Hypergraph graph) {
        List<Integer> empty =
                IntStream.range(0, graph.size())
                        .filter(edge -> graph.edge(edge).isEmpty())
                        .boxed()
                        .toList();
        return new AttributeForest(trees(graph, graph.attributes()), empty);
    }

    private static List<Node> trees(Hypergraph graph, List<String> attributes) {
        List<Node> trees = new ArrayList<>();
        List<String> left = new ArrayList<>(attributes);
        while (!left.isEmpty()) {
            String top =
                    Collections.max(
                            left, Comparator.comparingInt(name -> graph.edgesWith(name).size()));
            List<Integer> edges = graph.edgesWith(top);
            List<String> here = new ArrayList<>();
            List<String> below = new ArrayList<>();
            List<Integer> ending = new ArrayList<>(edges);
            for (String attribute : left) {
                if (graph.edgesWith(attribute).equals(edges)) {
                    here.add(attribute);
                } else if (edges.containsAll(graph.edgesWith(attribute))) {
                    below.add(attribute);
                    ending.removeAll(graph.edgesWith(attribute));
                }
            }
            left.removeAll(here);
            left.removeAll(below);
            trees.add(new Node(here, edges, ending, trees(graph, below)));
        }
        trees.sort(Comparator.comparingInt(node -> node.edges().get(0)));
        return trees;
    }
}
