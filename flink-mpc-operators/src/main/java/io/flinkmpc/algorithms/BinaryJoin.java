package io.flinkmpc.algorithms;

import io.flinkmpc.primitives.Relation;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Joins of two relations at a time, each a {@link KeyJoin} with load O(IN/p + √(OUT/p)). */
final class BinaryJoin {
    private BinaryJoin() {}

    static void into(Joins joins, Relation left, Relation right, Destination destination) {
        List<KeyJoin.Operand> both = List.of(KeyJoin.Operand.of(left), KeyJoin.Operand.of(right));
        KeyJoin.join(joins, both, left.sharedWith(right), destination, false);
    }

    /** Joins relations one after another, keeping the attributes needed afterwards. */
    static Relation chain(Joins joins, List<Relation> relations, Set<String> needed) {
        Relation result = relations.get(0);
        for (int index = 1; index < relations.size(); index++) {
            Set<String> stillNeeded = new HashSet<>(needed);
            relations
                    .subList(index + 1, relations.size())
                    .forEach(later -> stillNeeded.addAll(later.attributes()));
            Relation next = joins.intermediate(List.of(result, relations.get(index)), stillNeeded);
            into(joins, result, relations.get(index), Destination.of(next));
            result = next;
        }
        return result;
    }

    /** Joins two or more relations one after another. */
    static void chainInto(Joins joins, List<Relation> relations, Destination destination) {
        Relation last = relations.get(relations.size() - 1);
        Relation others =
                chain(
                        joins,
                        relations.subList(0, relations.size() - 1),
                        Joins.needed(destination, List.of(last)));
        into(joins, others, last, destination);
    }
}
