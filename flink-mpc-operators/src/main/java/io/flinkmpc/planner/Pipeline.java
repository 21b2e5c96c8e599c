package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HashJoins;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.KeyJoin;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Growth;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Adds the steps of a {@link JoinOrder} to a plan. */
final class Pipeline {
    private final Joins joins;
    private final List<Relation> relations;
    private final List<Estimate> estimates;
    private final Destination destination;
    private final Growth intermediates;

    /** Takes how large intermediate results can be: an order that was chosen has small ones. */
    Pipeline(
            Joins joins,
            List<Relation> relations,
            List<Estimate> estimates,
            Destination destination,
            Growth intermediates) {
        this.intermediates = intermediates;
        this.estimates = estimates;
        this.joins = joins;
        this.relations = relations;
        this.destination = destination;
    }

    /** Whether an order is a single guarded join of all relations, as section 3.2 has it. */
    static boolean isOneKeyJoin(JoinOrder order) {
        return order instanceof JoinOrder.Stage stage
                && stage.guard() != JoinOrder.Guard.NONE
                && stage.parts().size() == order.relations().size();
    }

    /** The attributes that the output or the rest of the query needs of a part of it. */
    static Set<String> neededOf(
            JoinOrder part, List<List<String>> attributes, List<String> output) {
        Set<String> needed = new HashSet<>(output);
        List<Integer> own = part.relations();
        IntStream.range(0, attributes.size())
                .filter(relation -> !own.contains(relation))
                .forEach(relation -> needed.addAll(attributes.get(relation)));
        return needed;
    }

    /** Takes an order with at least one join. */
    void join(JoinOrder order) {
        join((JoinOrder.Stage) order, destination, Growth.ANY, isOneKeyJoin(order));
    }

    /** A leaf's relation where it is, and its look-ups at every worker. */
    KeyJoin.Operand operand(JoinOrder order) {
        if (order instanceof JoinOrder.Leaf leaf) {
            return new KeyJoin.Operand(
                    relations.get(leaf.relation()),
                    leaf.lookups().stream()
                            .map(lookup -> relations.get(lookup).broadcast(joins.plan()))
                            .toList());
        }
        Relation result =
                joins.intermediate(
                        order.relations().stream().map(relations::get).toList(),
                        neededOf(
                                order,
                                relations.stream().map(Relation::attributes).toList(),
                                destination.attributes()));
        join((JoinOrder.Stage) order, Destination.of(result), intermediates, false);
        return KeyJoin.Operand.of(result);
    }

    private void join(JoinOrder.Stage stage, Destination into, Growth atMost, boolean reports) {
        List<KeyJoin.Operand> operands = stage.parts().stream().map(this::operand).toList();
        Runnable steps =
                switch (stage.guard()) {
                    case NONE -> () -> HashJoins.once(joins, operands, stage.key(), into);

                    case MEASURED ->
                            () -> KeyJoin.join(joins, operands, stage.key(), into, reports);
                };
        joins.plan().joining(stage.grows() ? atMost : Growth.NONE, steps);
    }
}
