package io.flinkmpc.planner;

import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.local.grouping.RealSum;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/**
 * The expected results of a whole join, cyclic or not, if its keys are independent and each has the
 * values of its narrowest holder in all the others. Sizes that are unknown are NaN.
 */
final class JoinSizes {
    private JoinSizes() {}

    /** As if all values of a key had the same degree. */
    static double withEvenKeys(List<Estimate> relations) {
        return of(relations, JoinSizes::distinct);
    }

    /**
     * As if all values had the typical degree, where that is known: hot values count as meeting.
     */
    static double withTypicalKeys(List<Estimate> relations) {
        return of(relations, (relation, key) -> relation.rows() / degree(relation, key));
    }

    /** How many tuples have the key of a random one. */
    static double degree(Estimate relation, List<String> key) {
        return Double.isFinite(relation.typical(key))
                ? relation.typical(key)
                : relation.rows() / distinct(relation, key);
    }

    /** The values that a relation has of some attributes. */
    static double distinct(Estimate relation, List<String> attributes) {
        double combinations = relation.combinations(attributes);
        return relation.sized() && combinations > 0
                ? Math.min(relation.rows(), combinations)
                : Double.NaN;
    }

    private static double of(
            List<Estimate> relations, ToDoubleBiFunction<Estimate, List<String>> values) {
        double logarithm =
                relations.stream()
                        .mapToDouble(one -> one.sized() ? StrictMath.log(one.rows()) : Double.NaN)
                        .sum();
        for (Dimension key : Dimension.of(Estimate.hypergraph(relations))) {
            logarithm -=
                    key.holders().stream()
                            .mapToDouble(at -> values.applyAsDouble(relations.get(at), key.key()))
                            .sorted()
                            .skip(1)
                            .map(StrictMath::log)
                            .sum();
        }
        return Math.min(RealSum.LIMIT, StrictMath.exp(logarithm));
    }
}
