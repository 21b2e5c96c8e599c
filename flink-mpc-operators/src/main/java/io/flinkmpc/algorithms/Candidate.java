package io.flinkmpc.algorithms;

import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.flink.annotation.Internal;

/**
 * An algorithm whose statistics are in the plan, and whose join is not yet: so {@code auto} can
 * compare its predicted load with others before any of them moves the data.
 */
@Internal
public interface Candidate {
    /** The tables that a step must read to call {@link #predictedLoad}. */
    List<Table> statistics();

    /** The most tuples that a worker should receive in a round; the same at every worker. */
    double predictedLoad(Worker worker);

    /** Adds the join, over the relations that were measured or copies of them. */
    void join(List<Relation> relations, Destination destination);

    /** Adds an algorithm that has no rival, after the semi-join reduction that it measures by. */
    static void joinAlone(
            Joins joins,
            List<Relation> relations,
            Destination destination,
            BiFunction<Joins, SemiJoinReduction, Candidate> measuring) {
        if (relations.size() == 2) {
            BinaryJoin.into(joins, relations.get(0), relations.get(1), destination);
            return;
        }
        SemiJoinReduction reduction = SemiJoinReduction.of(joins.plan(), relations);
        measuring.apply(joins, reduction).join(reduction.relations(), destination);
    }
}
