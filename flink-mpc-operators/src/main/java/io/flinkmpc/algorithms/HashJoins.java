package io.flinkmpc.algorithms;

import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The plain plan that the others are compared with: binary joins in the order of the query, each
 * hashing both sides by its key. It has no statistics and no defence against skew.
 */
final class HashJoins {
    private HashJoins() {}

    static void join(Joins joins, List<Relation> relations, Destination destination) {
        List<Relation> rest = new ArrayList<>(relations);
        Relation left = rest.remove(0);
        while (!rest.isEmpty()) {
            Relation current = left;
            int next =
                    IntStream.range(0, rest.size())
                            .filter(index -> !current.sharedWith(rest.get(index)).isEmpty())
                            .findFirst()
                            .orElse(0);
            Relation right = rest.remove(next);
            List<String> key = left.sharedWith(right);
            List<Relation> hashed =
                    List.of(hash(joins.plan(), left, key), hash(joins.plan(), right, key));
            left = joins.intermediate(hashed, Joins.needed(destination, rest));
            joins.joinLocally(
                    "hash join on " + key,
                    hashed,
                    rest.isEmpty() ? destination : Destination.of(left));
        }
    }

    private static Relation hash(PlanBuilder plan, Relation relation, List<String> key) {
        Relation hashed = Relation.create(plan, relation.columns(), Table.Route.SENT);
        int[] columns = relation.positions(key);
        plan.step(
                "",
                List.of(relation.table()),
                List.of(hashed.table()),
                worker ->
                        worker.read(relation.table())
                                .forEach(
                                        page ->
                                                worker.send(hashed.table())
                                                        .send(
                                                                page,
                                                                SumByKey.buckets(
                                                                        page.select(columns),
                                                                        worker.count(),
                                                                        1))));
        return hashed;
    }
}
