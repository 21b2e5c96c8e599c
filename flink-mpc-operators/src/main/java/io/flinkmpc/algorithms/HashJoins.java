package io.flinkmpc.algorithms;

import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The plain plan that the others are compared with: joins in the order of the query, each hashing
 * its inputs by its key where they arise. Relations that follow one another on the same key share a
 * round. It has no statistics and no defence against skew.
 */
@Internal
public final class HashJoins {
    private HashJoins() {}

    public static void join(Joins joins, List<Relation> relations, Destination destination) {
        List<Relation> rest = new ArrayList<>(relations);
        Relation left = rest.remove(0);
        while (!rest.isEmpty()) {
            List<Relation> joined =
                    new ArrayList<>(List.of(left, rest.remove(next(List.of(left), rest))));
            List<String> key = left.sharedWith(joined.get(1));
            while (!rest.isEmpty()
                    && !key.isEmpty()
                    && rest.get(next(joined, rest)).attributes().containsAll(key)) {
                joined.add(rest.remove(next(joined, rest)));
            }
            left = joins.intermediate(joined, Joins.needed(destination, rest));
            once(
                    joins,
                    joined.stream().map(KeyJoin.Operand::of).toList(),
                    key,
                    rest.isEmpty() ? destination : Destination.of(left));
        }
    }

    /** One round, on attributes that all operands' own relations have. */
    public static void once(
            Joins joins,
            List<KeyJoin.Operand> operands,
            List<String> key,
            Destination destination) {
        List<Relation> arrived = new ArrayList<>();
        for (KeyJoin.Operand operand : operands) {
            arrived.add(operand.relation().hashed(joins.plan(), key));
            arrived.addAll(operand.builds());
        }
        joins.joinLocally("hash join " + Label.onKey(key), arrived, destination);
    }

    /** The first of the rest that shares an attribute with those joined, or else the first. */
    private static int next(List<Relation> joined, List<Relation> rest) {
        return IntStream.range(0, rest.size())
                .filter(
                        index ->
                                joined.stream()
                                        .anyMatch(
                                                one -> !one.sharedWith(rest.get(index)).isEmpty()))
                .findFirst()
                .orElse(0);
    }
}
