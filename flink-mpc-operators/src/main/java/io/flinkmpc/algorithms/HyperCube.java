package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.GridSearch;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The HyperCube algorithm (Afrati and Ullman), for any query: one round sends each tuple to all
 * cells of a grid that agree with it, and each cell joins what it has. Shares are whole numbers
 * from measured sizes, and heavy values are spread along their dimension.
 */
@Internal
public final class HyperCube {
    private final Joins joins;
    private final ValueStatistics values;
    private final Map<Integer, Integer> splitters;

    /**
     * {@code splitters} fixes, by dimension, the relation that splits heavy values; or is empty.
     */
    public HyperCube(Joins joins, ValueStatistics values, Map<Integer, Integer> splitters) {
        this.joins = joins;
        this.values = values;
        this.splitters = splitters;
    }

    /** Adds the steps that sample some relations. */
    public static HyperCube measuring(Joins joins, List<Relation> relations) {
        return new HyperCube(joins, ValueStatistics.of(joins.plan(), relations), Map.of());
    }

    public static void join(Joins joins, List<Relation> relations, Destination destination) {
        measuring(joins, relations).join(relations, destination);
    }

    public void join(List<Relation> relations, Destination destination) {
        joins.joinLocally("join cells", place(relations), destination);
    }

    /** New tables for the cells of some relations. */
    public List<Relation> cells(List<Relation> relations) {
        return relations.stream()
                .map(
                        relation ->
                                Relation.create(joins.plan(), relation.payload(), Table.Route.SENT))
                .toList();
    }

    /** Sends a worker's tuples of one relation to the cells of one of the {@link #grids}. */
    public void send(Worker worker, int rank, int index, Relation relation, Relation cells) {
        if (worker.read(relation.table()).rows() > 0
                && Arrays.stream(values.sizes(worker)).allMatch(size -> size > 0)) {
            grids(worker).get(rank).send(worker, index, relation, cells);
        }
    }

    /** Adds the step that sends some relations to the cheapest grid, and returns their cells. */
    public List<Relation> place(List<Relation> relations) {
        List<Relation> cells = cells(relations);
        joins.plan()
                .step(
                        "send to the grid",
                        Stream.concat(Relation.tables(relations).stream(), statistics().stream())
                                .toList(),
                        Relation.tables(cells),
                        worker ->
                                IntStream.range(0, cells.size())
                                        .forEach(
                                                index ->
                                                        send(
                                                                worker,
                                                                0,
                                                                index,
                                                                relations.get(index),
                                                                cells.get(index))));
        return cells;
    }

    public List<Table> statistics() {
        return values.tables();
    }

    public ValueStatistics values() {
        return values;
    }

    /** The same algorithm, reading a copy of its statistics. */
    public HyperCube over(ValueStatistics copy) {
        return new HyperCube(joins, copy, splitters);
    }

    /** The cheapest grid. */
    public Grid grid(Worker worker) {
        return grids(worker).get(0);
    }

    /** The grids to choose from, the cheapest first. */
    public List<Grid> grids(Worker worker) {
        return worker.derive(this, Shortlist.class, () -> rank(worker)).grids;
    }

    private record Shortlist(List<Grid> grids) {}

    private Shortlist rank(Worker worker) {
        GridSearch search =
                new GridSearch(values.histograms(worker), values.sizes(worker), worker.count());
        return new Shortlist(
                splitters.isEmpty()
                        ? search.ranked(values.widths(worker))
                        : List.of(search.withSplitters(splitters)));
    }
}
