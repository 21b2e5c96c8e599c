package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The HyperCube algorithm (Afrati and Ullman), for any query: one round sends each tuple to all
 * cells of a grid that agree with it, and each cell joins what it has. Shares are whole numbers
 * from measured sizes, and heavy values are spread along their dimension.
 */
final class HyperCube implements Candidate {
    private final Joins joins;
    private final ValueStatistics values;
    private final Map<Integer, Integer> splitters;

    /**
     * {@code splitters} fixes, by dimension, the relation that splits heavy values; or is empty.
     */
    HyperCube(Joins joins, ValueStatistics values, Map<Integer, Integer> splitters) {
        this.joins = joins;
        this.values = values;
        this.splitters = splitters;
    }

    static void join(Joins joins, List<Relation> relations, Destination destination) {
        new HyperCube(joins, new ValueStatistics(joins.plan(), relations), Map.of())
                .join(relations, destination);
    }

    @Override
    public void join(List<Relation> relations, Destination destination) {
        List<Relation> placed =
                relations.stream()
                        .map(
                                relation ->
                                        Relation.create(
                                                joins.plan(), relation.payload(), Table.Route.SENT))
                        .toList();
        joins.plan()
                .step(
                        "send to the grid",
                        Stream.concat(Relation.tables(relations).stream(), statistics().stream())
                                .toList(),
                        Relation.tables(placed),
                        worker -> {
                            boolean hasResults =
                                    Arrays.stream(values.sizes(worker)).allMatch(size -> size > 0);
                            for (int index = 0; hasResults && index < relations.size(); index++) {
                                if (worker.read(relations.get(index).table()).rows() > 0) {
                                    grid(worker)
                                            .send(
                                                    worker,
                                                    index,
                                                    relations.get(index),
                                                    placed.get(index));
                                }
                            }
                        });
        joins.joinLocally("join cells", placed, destination);
    }

    @Override
    public List<Table> statistics() {
        return values.tables();
    }

    @Override
    public double predictedLoad(Worker worker) {
        return grid(worker).load();
    }

    Grid grid(Worker worker) {
        return worker.derive(
                this,
                Grid.class,
                () ->
                        splitters.isEmpty()
                                ? Grid.best(
                                        values.histograms(worker),
                                        values.sizes(worker),
                                        worker.count())
                                : Grid.withSplitters(
                                        values.histograms(worker),
                                        values.sizes(worker),
                                        splitters,
                                        worker.count()));
    }
}
