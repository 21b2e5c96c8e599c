package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.algorithms.grid.GroupRouting;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.CellGroups;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A join whose groups are made of attributes from several relations, as in a product of sparse
 * matrices (Hu and Yi, PODS 2020). The tuples go to a {@link GroupGrid}, whose cells finish their
 * groups, so the join's results never move. For two relations the load is O(IN/√p).
 *
 * <p>On one key, a {@link KeySplit} can send the light values another way.
 */
@Internal
public final class GroupGridJoin {
    /** The grid's tuples go straight to their round. */
    private static final double GRID_WEIGHT = 100;

    private final Joins joins;
    private final PlanBuilder plan;
    private final List<Relation> relations;
    private final Destination destination;
    private final List<Relation> cells;
    private final List<Relation> toSplit;
    private final Relation partial;

    /** Takes a destination of the output attributes and the annotations, for a row a group. */
    public GroupGridJoin(Joins joins, List<Relation> relations, Destination destination) {
        this.joins = joins;
        this.plan = joins.plan();
        this.relations = relations;
        this.destination = destination;
        this.cells = plan.weighing(GRID_WEIGHT, () -> copies(Table.Route.SENT));
        this.toSplit = copies(Table.Route.LOCAL);
        this.partial = Relation.create(plan, destination.columns(), Table.Route.SENT);
    }

    /** The key on which all of some relations meet, if there is no other. */
    public static Optional<Dimension> onlyKey(Hypergraph graph) {
        List<Dimension> keys = Dimension.of(graph);
        return keys.stream()
                .findFirst()
                .filter(key -> keys.size() == 1 && key.holders().size() == graph.size());
    }

    /** Adds the one round of a grid that was chosen before the job. */
    public void on(GroupGrid grid) {
        for (int index = 0; index < cells.size(); index++) {
            int relation = index;
            Relation own = cells.get(index);
            plan.pipe(
                    relations.get(index).table(),
                    List.of(own.table()),
                    sender -> grid.ofTuples(relation, own.columns(), sender.send(own.table())));
        }
        finishGroups();
    }

    /** The tables that {@link #send} writes for a relation. */
    public List<Table> entrances(int relation) {
        return List.of(toSplit.get(relation).table(), cells.get(relation).table());
    }

    /** Sends a worker's tuples of a relation on their way to a grid that the job has laid out. */
    public void send(Worker worker, int relation, GroupRouting routing) {
        Relation own = cells.get(relation);
        worker.read(relations.get(relation).table())
                .forEach(
                        routing.hot() > 0
                                ? worker.write(toSplit.get(relation).table())
                                : routing.grid()
                                        .ofTuples(
                                                relation, own.columns(), worker.send(own.table())));
    }

    /** Adds the steps after that, which read the routing from a broadcast table. */
    public void afterRouting(Table decision, Function<Worker, GroupRouting> routing) {
        onlyKey(Relation.hypergraph(relations))
                .ifPresent(
                        key ->
                                new KeySplit(joins, decision, routing, cells, partial)
                                        .add(toSplit, key.key()));
        finishGroups();
    }

    private void finishGroups() {
        JoinShape shape = joins.shape(cells, destination.columns());
        plan.growingStep(
                "finish the groups of each cell",
                Relation.tables(Stream.concat(cells.stream(), Stream.of(partial)).toList()),
                List.of(destination.table()),
                worker -> {
                    PageSink sink = destination.open(worker);
                    new CellGroups(shape)
                            .run(read(worker, cells), worker.read(partial.table()), sink);
                    sink.flush();
                });
    }

    private List<Relation> copies(Table.Route route) {
        return relations.stream().map(own -> Relation.create(plan, own.columns(), route)).toList();
    }

    static List<PageStore> read(Worker worker, List<Relation> own) {
        return Relation.tables(own).stream().map(worker::read).toList();
    }
}
