package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The cyclic parts of a join: sets of edges that are cyclic, and that the attributes of no single
 * edge cut in two. Once each part is replaced by its own join, what is left is acyclic.
 */
@Internal
public final class CyclicParts {
    private final Hypergraph graph;
    private final List<List<Integer>> parts = new ArrayList<>();
    private final List<List<Integer>> nodes = new ArrayList<>();

    /** Keeps the tuples of one edge that agree with some tuple of another. */
    public record SemiJoinStep(int edge, int by) {}

    private CyclicParts(Hypergraph graph) {
        this.graph = graph;
    }

    public static CyclicParts of(Hypergraph graph) {
        CyclicParts found = new CyclicParts(graph);
        List<Integer> all = IntStream.range(0, graph.size()).boxed().toList();
        found.split(all);
        all.forEach(found::addIfContained);
        all.forEach(edge -> found.nodes.add(List.of(edge)));
        found.parts.forEach(found::mergeNodes);
        // Edges that reach out of their parts can close a cycle among the nodes.
        while (!found.ofNodes().isAcyclic()) {
            found.mergeNodes(
                    found.ofNodes().cyclicRemainder().keySet().stream()
                            .flatMap(node -> found.nodes.get(node).stream())
                            .toList());
        }
        return found;
    }

    /** The edges of each part, ascending; none if the join is acyclic. Parts may share an edge. */
    public List<List<Integer>> parts() {
        return List.copyOf(parts);
    }

    /** Whether the join is cyclic, and has more than one part or an edge outside its part. */
    public boolean decomposes() {
        return !parts.isEmpty() && parts.get(0).size() < graph.size();
    }

    /** The edges of each node of the {@link #tree}: a lone edge, or parts that share edges. */
    public List<List<Integer>> nodes() {
        return List.copyOf(nodes);
    }

    /** The nodes that hold parts. */
    public List<List<Integer>> cyclicNodes() {
        return nodes.stream().filter(node -> node.size() > 1).toList();
    }

    /** A join tree whose edge i has all attributes of node i. */
    public JoinTree tree() {
        return ofNodes().joinTree();
    }

    /** Semi-joins, in order, that carry what the lone edges rule out into every part. */
    public List<SemiJoinStep> semiJoins() {
        Set<SemiJoinStep> steps = new LinkedHashSet<>();
        JoinTree tree = tree();
        cyclicNodes().forEach(node -> filterTowardsRoot(tree.rerooted(nodes.indexOf(node)), steps));
        return List.copyOf(steps);
    }

    private void filterTowardsRoot(JoinTree tree, Set<SemiJoinStep> steps) {
        for (int node : tree.bottomUp()) {
            if (nodes.get(node).size() == 1) {
                int by = nodes.get(node).get(0);
                int above = tree.parent(node);
                while (above != tree.root() && nodes.get(above).size() > 1) {
                    above = tree.parent(above);
                }
                nodes.get(above).stream()
                        .filter(edge -> !graph.shared(edge, by).isEmpty())
                        .forEach(edge -> steps.add(new SemiJoinStep(edge, by)));
            }
        }
    }

    /** An edge that cuts the cyclic remainder goes with each piece, whose cycle it may close. */
    private void split(List<Integer> edges) {
        Map<Integer, List<String>> remainder = graph.select(edges).cyclicRemainder();
        if (remainder.isEmpty()) {
            return;
        }
        List<Integer> left = remainder.keySet().stream().map(edges::get).toList();
        for (Integer cut : left) {
            List<Integer> others = left.stream().filter(edge -> !edge.equals(cut)).toList();
            List<List<Integer>> pieces = graph.select(others).without(graph.edge(cut)).components();
            if (pieces.size() > 1) {
                pieces.forEach(piece -> split(with(piece.stream().map(others::get).toList(), cut)));
                return;
            }
        }
        parts.add(left);
    }

    /** An edge within the join attributes of just one part belongs to it. */
    private void addIfContained(int edge) {
        if (graph.edge(edge).isEmpty() || parts.stream().anyMatch(part -> part.contains(edge))) {
            return;
        }
        List<List<Integer>> around =
                parts.stream().filter(part -> keysOf(part).containsAll(graph.edge(edge))).toList();
        if (around.size() == 1) {
            parts.set(parts.indexOf(around.get(0)), with(around.get(0), edge));
        }
    }

    private Set<String> keysOf(List<Integer> part) {
        Set<String> seen = new HashSet<>();
        Set<String> keys = new HashSet<>();
        part.forEach(
                edge ->
                        graph.edge(edge).stream()
                                .filter(name -> !seen.add(name))
                                .forEach(keys::add));
        return keys;
    }

    private void mergeNodes(List<Integer> edges) {
        List<List<Integer>> touched =
                nodes.stream().filter(node -> !Collections.disjoint(node, edges)).toList();
        int first = nodes.indexOf(touched.get(0));
        nodes.removeAll(touched);
        nodes.add(first, touched.stream().flatMap(List::stream).sorted().toList());
    }

    private Hypergraph ofNodes() {
        return Hypergraph.of(nodes.stream().map(node -> graph.select(node).attributes()).toList());
    }

    private static List<Integer> with(List<Integer> edges, int edge) {
        List<Integer> all = new ArrayList<>(edges);
        all.add(edge);
        Collections.sort(all);
        return List.copyOf(all);
    }
}
