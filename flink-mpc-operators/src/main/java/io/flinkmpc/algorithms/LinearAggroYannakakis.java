package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.primitives.LocalSums;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.List;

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
        List<Relation> relations = new ArrayList<>(inputs);
        List<List<String>> kept =
                new ArrayList<>(inputs.stream().map(Relation::attributes).toList());
        for (Elimination.Step step : elimination.steps()) {
            if (step instanceof Elimination.SumOut sum) {
                // The sum-by-key of line 7 shares its round with whatever reads the relation next.
                kept.set(sum.edge(), sum.kept());
            } else if (step instanceof Elimination.Fold fold) {
                Relation parent = relations.get(fold.into());
                Relation narrow =
                        parent.project(
                                joins.plan(),
                                Relation.concat(kept.get(fold.into()), parent.annotations()));
                relations.set(
                        fold.into(),
                        Fold.into(
                                joins, narrow, relations.get(fold.edge()), kept.get(fold.edge())));
            }
        }
        boolean locally = !elimination.leavesOnlyOutput() && joins.plan().workers() <= FEW_WORKERS;
        List<Relation> remaining = new ArrayList<>();
        for (int edge : elimination.remaining()) {
            Relation relation = relations.get(edge);
            remaining.add(
                    locally
                            ? LocalSums.of(
                                    joins.plan(),
                                    relation,
                                    kept.get(edge),
                                    joins.annotations(relation.annotations()))
                            : joins.sumBy(relation, kept.get(edge)));
        }
        return remaining;
    }
}
