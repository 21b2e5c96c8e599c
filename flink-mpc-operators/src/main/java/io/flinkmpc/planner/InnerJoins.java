package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.primitives.Relation;
import java.util.List;
import java.util.Optional;

/**
 * Plans an inner join of some relations, by {@code auto} or by a given algorithm. The conditions of
 * its {@link Joins} apply in the local joins; those within one relation must have been applied.
 */
final class InnerJoins {
    private final Optional<Method> forced;

    private final Rationale rationale;

    InnerJoins(Optional<Method> forced, Rationale rationale) {

        this.forced = forced;
        this.rationale = rationale;
    }

    /** The join that is left of a grouped query once all is summed away that can be. */
    static Elimination eliminate(Joins joins, List<List<String>> relations, List<String> output) {
        List<String> compared =
                Condition.attributesOf(Condition.between(relations, joins.conditions()));
        return Elimination.of(Hypergraph.of(relations), Relation.concat(output, compared));
    }

    static boolean fits(
            Method method, Joins joins, List<List<String>> relations, List<String> output) {
        return method.fits(Hypergraph.of(relations))
                || (joins.isGrouped()
                        && method.fits(eliminate(joins, relations, output).residual()));
    }

    boolean isForced() {
        return forced.isPresent();
    }

    Rationale rationale() {
        return rationale;
    }

    /**
     * Adds the steps. In a grouped query the destination gets each group once, unless it sums. A
     * forced algorithm leaves a join that it does not fit to {@code auto}.
     */
    void join(Joins joins, List<Subresult> inputs, Destination destination) {
        List<Relation> relations = Subresult.relations(inputs);
        List<List<String>> attributes = Subresult.attributes(inputs);
        Optional<Method> method =
                forced.filter(one -> fits(one, joins, attributes, destination.attributes()));
        if (joins.isGrouped()) {
            JoinProblem problem =
                    new JoinProblem(
                                    attributes,
                                    destination.attributes(),
                                    true,
                                    joins.annotations(),
                                    joins.plan().workers(),
                                    "")
                            .expecting(Subresult.estimates(inputs));
            Aggregation aggregation = new Aggregation(problem, joins, rationale, destination);
            method.ifPresentOrElse(
                    one -> aggregation.force(one, relations), () -> aggregation.choose(relations));
        } else if (method.isPresent()) {
            method.get().join(joins, relations, destination);
        } else {
            new Auto(joins, rationale).join(relations, Subresult.estimates(inputs), destination);
        }
    }
}
