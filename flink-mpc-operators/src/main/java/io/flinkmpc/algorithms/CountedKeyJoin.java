package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.keyed.HeavyLayout;
import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;

/**
 * A {@link KeyJoin} whose degrees were counted before the job. Its first two rounds fall away: each
 * tuple goes straight to the owner of its key, or to the cells of a heavy one.
 */
@Internal
public final class CountedKeyJoin {
    private CountedKeyJoin() {}

    /**
     * Adds the steps.
     *
     * @param relations in the order of the layout's sides
     * @param layout derives the same layout whenever it is asked
     * @param reports whether this is the whole query, whose bound the report shows
     */
    public static void join(
            Joins joins,
            List<Relation> relations,
            List<String> key,
            Supplier<HeavyLayout> layout,
            Destination destination,
            boolean reports) {
        PlanBuilder plan = joins.plan();
        List<Relation> light = new ArrayList<>();
        List<Relation> heavy = new ArrayList<>();
        for (Relation relation : relations) {
            int side = light.size();
            int[] positions = relation.keyPositions(key);
            Relation owned = Relation.create(plan, relation.columns(), Table.Route.SENT);
            Relation placed =
                    Relation.create(
                            plan,
                            Relation.concat(relation.columns(), List.of(Dispatch.CELL)),
                            Table.Route.SENT);
            plan.pipe(
                    relation.table(),
                    List.of(owned.table(), placed.table()),
                    sender ->
                            layout.get()
                                    .router(
                                            side,
                                            positions,
                                            sender.index(),
                                            sender.send(placed.table()),
                                            sender.send(owned.table())));
            light.add(owned);
            heavy.add(placed);
        }
        if (reports) {
            plan.report(List.of(), worker -> KeyJoin.report(worker, layout.get()));
        }
        joins.joinLocally("join on " + key, heavy, destination);
        joins.joinLocally("", light, destination);
    }
}
