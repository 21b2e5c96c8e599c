package io.flinkmpc.primitives;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** A table with a name and a role for each column. */
@Internal
public record Relation(Table table, List<Label> columns) {
    public Relation {
        columns = List.copyOf(columns);
        if (columns.size() != table.width() || Set.copyOf(columns).size() != columns.size()) {
            throw new IllegalArgumentException(columns + " do not name the columns of " + table);
        }
    }

    /** A new table of a plan. */
    public static Relation create(PlanBuilder plan, List<Label> columns, Table.Route route) {
        return new Relation(plan.table(columns.size(), route), columns);
    }

    /** A new table whose tuples stay at the worker that writes them. */
    public static Relation local(PlanBuilder plan, List<Label> columns) {
        return create(plan, columns, Table.Route.LOCAL);
    }

    /** Columns followed by more columns. */
    public static <T> List<T> concat(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    public static List<Table> tables(List<Relation> relations) {
        return relations.stream().map(Relation::table).toList();
    }

    /** The hypergraph whose edges are the attributes of some relations. */
    public static Hypergraph hypergraph(List<Relation> relations) {
        return Hypergraph.of(relations.stream().map(Relation::attributes).toList());
    }

    public List<String> attributes() {
        return Label.attributeNames(columns);
    }

    public List<Label> annotations() {
        return columns.stream().filter(Label::isAnnotation).toList();
    }

    /** The attributes and annotations. */
    public List<Label> payload() {
        return columns.stream().filter(column -> !column.isStatistic()).toList();
    }

    /** The attributes that another relation has too. */
    public List<String> sharedWith(Relation other) {
        return attributes().stream().filter(other.attributes()::contains).toList();
    }

    public int position(Label name) {
        return positions(List.of(name))[0];
    }

    public int[] positions(List<Label> names) {
        return JoinShape.positions(columns, names);
    }

    /** The positions of some attributes. */
    public int[] keyPositions(List<String> key) {
        return JoinShape.keyPositions(columns, key);
    }

    /** Adds a step that turns each page into one with other columns or fewer rows. */
    public Relation map(PlanBuilder plan, List<Label> newColumns, UnaryOperator<Page> function) {
        Relation result = local(plan, newColumns);
        plan.pipe(
                table,
                List.of(result.table),
                sender -> {
                    PageSink sink = sender.write(result.table);
                    return page -> sink.add(function.apply(page));
                });
        return result;
    }

    /** All tuples at every worker. */
    public Relation broadcast(PlanBuilder plan) {
        // Unlike most broadcast tables, this one holds tuples.
        Relation everywhere =
                plan.weighing(
                        1 / PlanBuilder.STATISTICS,
                        () -> create(plan, columns, Table.Route.BROADCAST));
        plan.pipe(table, List.of(everywhere.table), sender -> sender.write(everywhere.table));
        return everywhere;
    }

    /**
     * All tuples at every task of the scan that reads them. They must be at hand in their own scan.
     */
    public Relation toScan(PlanBuilder plan) {
        Relation side = create(plan, columns, Table.Route.TO_SCAN);
        plan.pipe(table, List.of(side.table), sender -> sender.write(side.table));
        return side;
    }

    /** Each tuple at the owner of its key, with no defence against skew. */
    public Relation hashed(PlanBuilder plan, List<String> key) {
        Relation hashed = create(plan, columns, Table.Route.SENT);
        int[] positions = keyPositions(key);
        plan.pipe(
                table,
                List.of(hashed.table),
                sender -> {
                    Fanout owners = sender.send(hashed.table);
                    return page ->
                            owners.send(
                                    page, SumByKey.owners(page.select(positions), sender.count()));
                });
        return hashed;
    }

    /** Keeps some columns, in the order given. */
    public Relation project(PlanBuilder plan, List<Label> names) {
        int[] kept = positions(names);
        return names.equals(columns) ? this : map(plan, names, page -> page.select(kept));
    }

    /** The sum of a column of doubles over one worker's tuples. */
    public double sum(Worker worker, Label name) {
        double[] sum = {0};
        forEachReals(worker, List.of(name), reals -> sum[0] += reals[0]);
        return sum[0];
    }

    /** Visits the doubles in some columns of one worker's tuples; the array is reused. */
    public void forEachReals(Worker worker, List<Label> names, Consumer<double[]> visitor) {
        int[] positions = positions(names);
        double[] reals = new double[positions.length];
        worker.read(table)
                .forEach(
                        page -> {
                            for (int row = 0; row < page.rows(); row++) {
                                for (int index = 0; index < reals.length; index++) {
                                    reals[index] = page.column(positions[index]).real(row);
                                }
                                visitor.accept(reals);
                            }
                        });
    }
}
