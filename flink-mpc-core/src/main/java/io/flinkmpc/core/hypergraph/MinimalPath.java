package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Four attributes of which only neighbours share an edge: a line-3 join inside a query. An acyclic
 * join has one exactly if it is not r-hierarchical (Hu and Yi, section 5.2).
 *
 * @param edges three edges, of which the i-th holds attributes i and i + 1
 */
public record MinimalPath(List<String> attributes, List<Integer> edges) {
    public MinimalPath {
        attributes = List.copyOf(attributes);
        edges = List.copyOf(edges);
    }

    static Optional<MinimalPath> find(Hypergraph graph) {
        // Attributes with the same edges are interchangeable, so one stands for all.
        Set<List<Integer>> seen = new HashSet<>();
        List<String> names =
                graph.attributes().stream()
                        .filter(name -> seen.add(graph.edgesWith(name)))
                        .toList();
        List<BitSet> neighbours = neighbours(graph, names);
        for (int second = 0; second < names.size(); second++) {
            for (int third : neighbours.get(second).stream().toArray()) {
                BitSet starts = minus(neighbours.get(second), neighbours.get(third));
                BitSet ends = minus(neighbours.get(third), neighbours.get(second));
                for (int first : starts.stream().toArray()) {
                    int fourth = minus(ends, neighbours.get(first)).nextSetBit(0);
                    if (fourth >= 0) {
                        IntStream path = IntStream.of(first, second, third, fourth);
                        return Optional.of(along(graph, path.mapToObj(names::get).toList()));
                    }
                }
            }
        }
        return Optional.empty();
    }

    private static List<BitSet> neighbours(Hypergraph graph, List<String> names) {
        List<BitSet> neighbours = Stream.generate(BitSet::new).limit(names.size()).toList();
        for (List<String> edge : graph.edges()) {
            BitSet members = new BitSet();
            edge.stream().mapToInt(names::indexOf).filter(at -> at >= 0).forEach(members::set);
            members.stream().forEach(member -> neighbours.get(member).or(members));
        }
        return neighbours;
    }

    private static BitSet minus(BitSet from, BitSet removed) {
        BitSet rest = (BitSet) from.clone();
        rest.andNot(removed);
        return rest;
    }

    private static MinimalPath along(Hypergraph graph, List<String> path) {
        List<Integer> edges = new ArrayList<>();
        for (int step = 1; step < path.size(); step++) {
            List<Integer> both = new ArrayList<>(graph.edgesWith(path.get(step - 1)));
            both.retainAll(graph.edgesWith(path.get(step)));
            edges.add(both.get(0));
        }
        return new MinimalPath(path, edges);
    }

    @Override
    public String toString() {
        return String.join(" - ", attributes);
    }
}
