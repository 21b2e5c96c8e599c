package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Hypergraphs for tests, and the textbook definitions to check them by. */
public final class Hypergraphs {

    private Hypergraphs() {}

    /** One edge for each word and one attribute for each letter; "-" is an empty edge. */
    public static Hypergraph parse(String words) {
        List<List<String>> edges = new ArrayList<>();
        for (String word : words.split(" ")) {
            edges.add(word.equals("-") ? List.of() : List.of(word.split("")));
        }
        return Hypergraph.of(edges);
    }

    /** Seeded hypergraphs of up to 6 edges on 6 attributes, of every class. */
    public static List<Hypergraph> random(int count) {
        Random random = new Random(7);
        List<Hypergraph> graphs = new ArrayList<>();
        while (graphs.size() < count) {
            List<List<String>> edges = new ArrayList<>();
            for (int left = 1 + random.nextInt(6); left > 0; left--) {
                IntStream letters = random.ints(random.nextInt(5), 'a', 'g');
                edges.add(letters.mapToObj(Character::toString).toList());
            }
            graphs.add(Hypergraph.of(edges));
        }
        return graphs;
    }

    public static <T> List<List<T>> subsets(List<T> items) {
        List<List<T>> subsets = new ArrayList<>();
        subsets.add(List.of());
        for (T item : items) {
            for (List<T> subset : List.copyOf(subsets)) {
                subsets.add(Stream.concat(subset.stream(), Stream.of(item)).toList());
            }
        }
        return subsets;
    }

    /** Whether some order has the running intersection property. */
    static boolean isAcyclic(List<List<String>> edges) {
        for (int last = 0; last < edges.size(); last++) {
            List<List<String>> others = new ArrayList<>(edges);
            List<String> shared = new ArrayList<>(others.remove(last));
            shared.retainAll(others.stream().flatMap(List::stream).toList());
            if (others.isEmpty()
                    || (others.stream().anyMatch(edge -> edge.containsAll(shared))
                            && isAcyclic(others))) {
                return true;
            }
        }
        return false;
    }

    /** Whether the parents form one tree in which each attribute's nodes are connected. */
    static boolean isCoherentTree(List<List<String>> nodes, IntFunction<Integer> parent) {
        Set<String> topped = new HashSet<>();
        int roots = 0;
        for (int node = 0; node < nodes.size(); node++) {
            int steps = 0;
            for (int above = node; above >= 0; above = parent.apply(above)) {
                if (steps++ > nodes.size()) {
                    return false;
                }
            }
            roots += steps == 1 ? 1 : 0;
            for (String name : nodes.get(node)) {
                boolean top = steps == 1 || !nodes.get(parent.apply(node)).contains(name);
                if (top && !topped.add(name)) {
                    return false;
                }
            }
        }
        return roots == 1;
    }
}
