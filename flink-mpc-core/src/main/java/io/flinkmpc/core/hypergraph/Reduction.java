package io.flinkmpc.core.hypergraph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The outcome of removing contained edges. Of equal edges the first stays.
 *
 * @param removed the removals, smallest edge first; every container is a kept edge
 * @param kept the edges that no other contains, ascending
 */
public record Reduction(List<Containment> removed, List<Integer> kept) {

    /** An edge, and one that holds all of its attributes. */
    public record Containment(int edge, int container) {}

    public Reduction {
        removed = List.copyOf(removed);
        kept = List.copyOf(kept);
    }

    static Reduction of(List<List<String>> edges, List<Integer> present) {
        List<Set<String>> sets = edges.stream().<Set<String>>map(HashSet::new).toList();
        Comparator<Integer> bySize = Comparator.comparingInt(edge -> edges.get(edge).size());
        List<Integer> kept = new ArrayList<>();
        List<Containment> removed = new ArrayList<>();
        for (int edge : present.stream().sorted(bySize.reversed()).toList()) {
            kept.stream()
                    .filter(other -> sets.get(other).containsAll(edges.get(edge)))
                    .min(bySize)
                    .ifPresentOrElse(
                            container -> removed.add(new Containment(edge, container)),
                            () -> kept.add(edge));
        }
        removed.sort(Comparator.comparing(Containment::edge, bySize));
        Collections.sort(kept);
        return new Reduction(removed, kept);
    }
}
