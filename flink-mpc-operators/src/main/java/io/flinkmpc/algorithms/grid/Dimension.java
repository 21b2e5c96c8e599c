package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.hypergraph.Hypergraph;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Attributes that the same relations hold, and that are therefore hashed together.
 *
 * @param holders those relations
 */
@Internal
public record Dimension(List<String> key, List<Integer> holders) implements Serializable {
    /** The dimensions of a query, in the order of their first attributes. */
    public static List<Dimension> of(Hypergraph graph) {
        return over(graph, attribute -> graph.edgesWith(attribute).size() > 1);
    }

    /** The dimensions of some attributes. */
    public static List<Dimension> over(Hypergraph graph, Predicate<String> isHashed) {
        Map<List<Integer>, List<String>> keys = new LinkedHashMap<>();
        for (String attribute : graph.attributes()) {
            if (isHashed.test(attribute)) {
                keys.computeIfAbsent(graph.edgesWith(attribute), unused -> new ArrayList<>())
                        .add(attribute);
            }
        }
        return keys.entrySet().stream()
                .map(entry -> new Dimension(entry.getValue(), entry.getKey()))
                .toList();
    }

    /** A hash seed of its own, so that equal values in two dimensions are placed independently. */
    long seed() {
        return 2L + Integer.toUnsignedLong(key.hashCode());
    }

    /**
     * For each relation, the dimensions along which it is cut: its keys, and a last one of its own
     * that splits its tuples in turn. That of relation r has the number {@code keys.size() + r}.
     */
    static List<int[]> ofRelations(List<Dimension> keys, int relations) {
        List<int[]> result = new ArrayList<>();
        for (int index = 0; index < relations; index++) {
            int relation = index;
            IntStream own =
                    IntStream.range(0, keys.size())
                            .filter(key -> keys.get(key).holders.contains(relation));
            result.add(IntStream.concat(own, IntStream.of(keys.size() + relation)).toArray());
        }
        return result;
    }
}
