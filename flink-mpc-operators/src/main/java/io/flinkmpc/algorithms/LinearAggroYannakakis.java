package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.primitives.LocalSums;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * LinearAggroYannakakis (Hu and Yi, section 6): sums away the attributes outside the output, from
 * the leaves of the width-1 decomposition up, with linear load.
 *
 * <p>Of a free-connex query it leaves the connex subset, over output attributes alone. Of any other
 * it leaves what cannot be summed before the join.
 */
final class LinearAggroYannakakis {
    private static final int FEW_WORKERS = 2;

    private LinearAggroYannakakis() {}

    /**
     * The relations that remain. They have no duplicates, unless the join is grouped afterwards and
     * there are so few workers that each summing its own tuples leaves next to none.
     */
    static List<Relation> reduce(Joins joins, List<Relation> inputs, Elimination elimination) {
        boolean locally = !elimination.leavesOnlyOutput() && joins.plan().workers() <= FEW_WORKERS;
        return eliminate(
                joins,
                inputs,
                elimination,
                Fold::narrowing,
                (relation, kept) ->
                        locally ? sumLocally(joins, relation, kept) : joins.sumBy(relation, kept));
    }

    /** The same steps with no exchange, where each worker has a cell whose join it aggregates. */
    static List<Relation> reduceLocally(Joins joins, List<Relation> cell, Elimination elimination) {
        // One relation is summed on its way to the groups anyway.
        boolean alone = elimination.remaining().size() == 1;
        return eliminate(
                joins,
                cell,
                elimination,
                Fold::locally,
                (relation, kept) -> alone ? relation : sumLocally(joins, relation, kept));
    }

    private interface Folding {
        Relation fold(
                Joins joins,
                Relation container,
                List<String> kept,
                Relation contained,
                List<String> key);
    }

    private static List<Relation> eliminate(
            Joins joins,
            List<Relation> inputs,
            Elimination elimination,
            Folding folding,
            BiFunction<Relation, List<String>, Relation> sum) {
        List<Relation> relations = new ArrayList<>(inputs);
        List<List<String>> kept =
                new ArrayList<>(inputs.stream().map(Relation::attributes).toList());
        for (Elimination.Step step : elimination.steps()) {
            if (step instanceof Elimination.SumOut out) {
                // The sum-by-key of line 7 shares its round with whatever reads the relation next.
                kept.set(out.edge(), out.kept());
            } else if (step instanceof Elimination.Fold fold) {
                relations.set(
                        fold.into(),
                        folding.fold(
                                joins,
                                relations.get(fold.into()),
                                kept.get(fold.into()),
                                relations.get(fold.edge()),
                                kept.get(fold.edge())));
            }
        }
        return elimination.remaining().stream()
                .map(edge -> sum.apply(relations.get(edge), kept.get(edge)))
                .toList();
    }

    private static Relation sumLocally(Joins joins, Relation relation, List<String> key) {
        return LocalSums.of(joins.plan(), relation, key, joins.annotations(relation.annotations()));
    }
}
