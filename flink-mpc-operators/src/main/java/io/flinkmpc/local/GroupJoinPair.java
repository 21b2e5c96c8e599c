package io.flinkmpc.local;

import io.flinkmpc.local.conditions.Condition;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Two relations of a grouped join, of which the first adds no attribute that is needed once they
 * are joined. Their join, summed, is then a group join: it has at most one row for each tuple of
 * the second.
 */
@Internal
public record GroupJoinPair(int contained, int container) {

    /** All such pairs. The conditions are those that are still to be applied. */
    public static Stream<GroupJoinPair> all(
            List<List<String>> relations, List<Condition> conditions, Collection<String> output) {
        return IntStream.range(0, relations.size())
                .boxed()
                .flatMap(
                        first ->
                                IntStream.range(0, relations.size())
                                        .filter(second -> second != first)
                                        .mapToObj(second -> new GroupJoinPair(first, second)))
                .filter(
                        pair ->
                                relations
                                        .get(pair.container)
                                        .containsAll(
                                                keptOf(
                                                        pair.both(),
                                                        relations,
                                                        conditions,
                                                        output)));
    }

    /** The attributes of some relations that the others, the conditions or the output need. */
    public static List<String> keptOf(
            List<Integer> joined,
            List<List<String>> relations,
            List<Condition> conditions,
            Collection<String> output) {
        List<String> own =
                joined.stream().flatMap(index -> relations.get(index).stream()).distinct().toList();
        Set<String> needed = new HashSet<>(output);
        IntStream.range(0, relations.size())
                .filter(other -> !joined.contains(other))
                .forEach(other -> needed.addAll(relations.get(other)));
        conditions.stream()
                .filter(condition -> !condition.isWithin(own))
                .forEach(condition -> needed.addAll(condition.attributes()));
        return own.stream().filter(needed::contains).toList();
    }

    public List<Integer> both() {
        return List.of(container, contained);
    }
}
