package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The GYO reduction with the output attributes protected: all the aggregation that can be done
 * before a join, in steps that never make a relation larger. For a free-connex query these are the
 * steps of LinearAggroYannakakis (Hu and Yi, section 6), and only output attributes remain.
 */
public final class Elimination {

    /** One step; each sees the edges as the earlier steps left them. */
    public sealed interface Step {}

    /** Aggregates away the attributes that neither the output nor another edge holds. */
    public record SumOut(int edge, List<String> kept) implements Step {
        public SumOut {
            kept = List.copyOf(kept);
        }
    }

    /** Joins an edge into one that contains it; the first edge is then gone. */
    public record Fold(int edge, int into) implements Step {}

    private final Hypergraph graph;
    private final Set<String> output;
    private final List<List<String>> edges;
    private final List<Step> steps = new ArrayList<>();
    private List<Integer> remaining;

    private Elimination(Hypergraph graph, Collection<String> output) {
        this.graph = graph;
        this.output = Set.copyOf(output);
        this.edges = new ArrayList<>(graph.edges());
        this.remaining = IntStream.range(0, graph.size()).boxed().toList();
    }

    /** Applies both kinds of step until neither applies. The join may be cyclic. */
    public static Elimination of(Hypergraph graph, Collection<String> output) {
        for (String attribute : output) {
            if (graph.edgesWith(attribute).isEmpty()) {
                throw new IllegalArgumentException("No edge holds the output " + attribute);
            }
        }
        Elimination elimination = new Elimination(graph, output);
        do {
            elimination.sumOutLoneAttributes();
        } while (elimination.foldContainedEdges());
        return elimination;
    }

    private void sumOutLoneAttributes() {
        Set<String> seen = new HashSet<>();
        Set<String> needed = new HashSet<>(output);
        for (int edge : remaining) {
            edges.get(edge).stream().filter(name -> !seen.add(name)).forEach(needed::add);
        }
        for (int edge : remaining) {
            if (!needed.containsAll(edges.get(edge))) {
                List<String> kept = edges.get(edge).stream().filter(needed::contains).toList();
                edges.set(edge, kept);
                steps.add(new SumOut(edge, kept));
            }
        }
    }

    private boolean foldContainedEdges() {
        Reduction reduction = Reduction.of(edges, remaining);
        reduction.removed().forEach(pair -> steps.add(new Fold(pair.edge(), pair.container())));
        remaining = reduction.kept();
        return !reduction.removed().isEmpty();
    }

    public List<Step> steps() {
        return List.copyOf(steps);
    }

    /** The edges that were not folded, ascending; there is always at least one. */
    public List<Integer> remaining() {
        return remaining;
    }

    /** The attributes that an edge has at the end, or had when it was folded. */
    public List<String> attributesOf(int edge) {
        return edges.get(edge);
    }

    /** The join that is left; its edge i is {@code remaining().get(i)}. */
    public Hypergraph residual() {
        return Hypergraph.of(remaining.stream().map(edges::get).toList());
    }

    /** Whether the join that is left needs no further aggregation. */
    public boolean leavesOnlyOutput() {
        return remaining.stream().allMatch(edge -> output.containsAll(edges.get(edge)));
    }

    /** Whether the join is acyclic, and stays so with the output attributes as one more edge. */
    public boolean isFreeConnex() {
        return leavesOnlyOutput() && graph.isAcyclic();
    }

    /** Whether the query is free-connex and r-hierarchical on its output attributes. */
    public boolean isOutHierarchical() {
        return isFreeConnex() && residual().isRHierarchical();
    }
}
