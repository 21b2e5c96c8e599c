package io.flinkmpc.core.hypergraph;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * A join's attributes, and one edge for each relation. Edges may be empty or repeated, and the
 * hypergraph need not be connected.
 */
public final class Hypergraph implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<List<String>> edges;
    private final Map<String, List<Integer>> holders = new LinkedHashMap<>();

    private Hypergraph(List<List<String>> edges) {
        this.edges = edges;
        for (int edge = 0; edge < edges.size(); edge++) {
            for (String attribute : edges.get(edge)) {
                holders.computeIfAbsent(attribute, key -> new ArrayList<>()).add(edge);
            }
        }
        holders.replaceAll((attribute, list) -> List.copyOf(list));
    }

    /** The hypergraph of one or more edges; an attribute repeated in an edge counts once. */
    public static Hypergraph of(List<? extends Collection<String>> edges) {
        if (edges.isEmpty()) {
            throw new IllegalArgumentException("A hypergraph needs at least one edge");
        }
        return new Hypergraph(
                edges.stream().map(edge -> List.copyOf(new LinkedHashSet<>(edge))).toList());
    }

    /** The number of edges. */
    public int size() {
        return edges.size();
    }

    public List<String> edge(int edge) {
        return edges.get(edge);
    }

    public List<List<String>> edges() {
        return edges;
    }

    /** All attributes, in order of first use. */
    public List<String> attributes() {
        return List.copyOf(holders.keySet());
    }

    /** The edges that hold an attribute, ascending: the paper's E_x. */
    public List<Integer> edgesWith(String attribute) {
        return holders.getOrDefault(attribute, List.of());
    }

    /** The attributes of the first edge that the second holds too. */
    public List<String> shared(int first, int second) {
        return edge(first).stream().filter(edge(second)::contains).toList();
    }

    /** The hypergraph of some edges, numbered from 0 in the order given. */
    public Hypergraph select(List<Integer> chosen) {
        return of(chosen.stream().map(this::edge).toList());
    }

    /** The same edges without some attributes: the paper's residual query. */
    public Hypergraph without(Collection<String> dropped) {
        return of(
                edges.stream()
                        .map(edge -> edge.stream().filter(name -> !dropped.contains(name)).toList())
                        .toList());
    }

    /** The edges of each connected component, ascending; an empty edge stands alone. */
    public List<List<Integer>> components() {
        List<List<Integer>> components = new ArrayList<>();
        Set<Integer> seen = new HashSet<>();
        for (int start = 0; start < size(); start++) {
            if (seen.add(start)) {
                List<Integer> found = new ArrayList<>(List.of(start));
                for (int next = 0; next < found.size(); next++) {
                    for (String attribute : edge(found.get(next))) {
                        edgesWith(attribute).stream().filter(seen::add).forEach(found::add);
                    }
                }
                components.add(found.stream().sorted().toList());
            }
        }
        return List.copyOf(components);
    }

    /** Whether the GYO reduction leaves nothing: α-acyclicity. */
    public boolean isAcyclic() {
        return cyclicRemainder().isEmpty();
    }

    /** What the GYO reduction leaves of each edge that it cannot remove; empty if acyclic. */
    public Map<Integer, List<String>> cyclicRemainder() {
        Elimination gyo = Elimination.of(this, List.of());
        Map<Integer, List<String>> remainder = new LinkedHashMap<>();
        if (!gyo.leavesOnlyOutput()) {
            gyo.remaining().forEach(edge -> remainder.put(edge, gyo.attributesOf(edge)));
        }
        return Collections.unmodifiableMap(remainder);
    }

    /** Whether the edge sets of any two attributes are nested or disjoint. */
    public boolean isHierarchical() {
        List<List<Integer>> sets = holders.values().stream().distinct().toList();
        for (int first = 0; first < sets.size(); first++) {
            for (int second = 0; second < first; second++) {
                List<Integer> one = sets.get(first);
                List<Integer> other = sets.get(second);
                if (!one.containsAll(other)
                        && !other.containsAll(one)
                        && !Collections.disjoint(one, other)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Whether the hypergraph is hierarchical once contained edges are removed. */
    public boolean isRHierarchical() {
        return select(reduce().kept()).isHierarchical();
    }

    /** Whether the shared attributes form one stem, and all others hang below its end. */
    private boolean isTallFlat() {
        List<List<Integer>> widestFirst =
                holders.values().stream()
                        .sorted(Comparator.comparingInt(set -> -set.size()))
                        .toList();
        List<Integer> stemEnd = IntStream.range(0, size()).boxed().toList();
        for (List<Integer> set : widestFirst) {
            if (!stemEnd.containsAll(set)) {
                return false;
            }
            if (set.size() > 1) {
                stemEnd = set;
            }
        }
        return true;
    }

    /** A minimal path of length 3: the witness that an acyclic join is not r-hierarchical. */
    public Optional<MinimalPath> minimalPath() {
        return MinimalPath.find(this);
    }

    /** The narrowest class that holds this join. */
    public QueryClass queryClass() {
        if (isTallFlat()) {
            return QueryClass.TALL_FLAT;
        } else if (isHierarchical()) {
            return QueryClass.HIERARCHICAL;
        } else if (isRHierarchical()) {
            return QueryClass.R_HIERARCHICAL;
        }
        return isAcyclic() ? QueryClass.ACYCLIC : QueryClass.CYCLIC;
    }

    /**
     * A shallow join tree; components hang together on empty keys.
     *
     * @throws IllegalStateException if the join is cyclic
     */
    public JoinTree joinTree() {
        if (!isAcyclic()) {
            throw new IllegalStateException("A cyclic join has no join tree: " + this);
        }
        return new JoinTreeSearch(this).shallowest();
    }

    /** The paper's reduce procedure: removes each edge that another one contains. */
    public Reduction reduce() {
        return Reduction.of(edges, IntStream.range(0, size()).boxed().toList());
    }

    /**
     * The attribute forest.
     *
     * @throws IllegalStateException if the join is not hierarchical
     */
    public AttributeForest attributeForest() {
        if (!isHierarchical()) {
            throw new IllegalStateException("Only a hierarchical join has a forest: " + this);
        }
        return AttributeForest.of(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Hypergraph graph && edges.equals(graph.edges);
    }

    @Override
    public int hashCode() {
        return edges.hashCode();
    }

    @Override
    public String toString() {
        return edges.toString();
    }
}
