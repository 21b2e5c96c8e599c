package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.primitives.Relation;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The optimal join of two relations, with load O(IN/p + √(OUT/p)) and even output, in three rounds
 * (Beame, Koutris and Suciu; Hu, Tao and Yi). Light keys are packed onto workers, and a heavy key's
 * Cartesian product is laid on a grid. That is the smallest case of a hierarchical placement.
 */
final class BinaryJoin {
    private BinaryJoin() {}

    static void into(Joins joins, Relation left, Relation right, Destination destination) {
        List<Relation> both =
                Stream.of(left, right)
                        .map(relation -> relation.project(joins.plan(), relation.payload()))
                        .toList();
        List<Relation> placed = new HierarchicalPlacement(joins.plan(), both, false).placed();
        joins.joinLocally("join on " + left.sharedWith(right), placed, destination);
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
