package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.Reduction;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * The instance-optimal algorithm for r-hierarchical joins (Hu and Yi, section 3.2), with load
 * O(IN/p + L_instance). The recursion itself is in {@link HierarchicalPlacement}.
 */
@Internal
public final class InstanceOptimalJoin {
    private InstanceOptimalJoin() {}

    public static void join(Joins joins, List<Relation> inputs, Destination destination) {
        if (HierarchicalPlacement.isFlat(Relation.hypergraph(inputs))) {
            recurse(joins, inputs, destination);
            return;
        }
        SemiJoinReduction reduction = SemiJoinReduction.of(joins.plan(), inputs, false);
        List<Relation> relations = new ArrayList<>(reduction.relations());
        relations.replaceAll(
                relation ->
                        relation.project(
                                joins.plan(),
                                Relation.concat(
                                        relation.payload(), List.of(SemiJoinReduction.WEIGHT))));
        Hypergraph graph = Relation.hypergraph(relations);
        // The recursion takes a contained relation as one more factor, where it fits the forest.
        if (graph.isHierarchical()) {
            recurse(joins, relations, destination);
            return;
        }
        Reduction containments = graph.reduce();
        for (Reduction.Containment step : containments.removed()) {
            Relation contained = Copies.counted(joins, relations.get(step.edge()));
            relations.set(
                    step.container(),
                    GroupJoin.into(
                            joins,
                            relations.get(step.container()),
                            contained,
                            contained.attributes()));
        }
        List<Relation> reduced =
                containments.kept().stream()
                        .map(edge -> Copies.spread(joins, relations.get(edge), reduction))
                        .toList();
        recurse(joins, reduced, Copies.repeating(joins, destination));
    }

    private static void recurse(Joins joins, List<Relation> relations, Destination destination) {
        joins.joinLocally(
                "join cells",
                HierarchicalPlacement.place(joins.plan(), relations, true),
                destination);
    }
}
