package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.local.join.UniqueBuildSides;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * LinearAggroYannakakis (Hu and Yi, section 6): sums away the attributes outside the output, from
 * the leaves of the width-1 decomposition up, with linear load.
 *
 * <p>Of a free-connex query it leaves the connex subset, over output attributes alone. Of any other
 * it leaves what cannot be summed before the join.
 */
@Internal
public final class LinearAggroYannakakis {
    private LinearAggroYannakakis() {}

    /**
     * How a {@link GroupJoin} is carried out.
     *
     * @param <R> a relation, or a plan for one
     */
    @FunctionalInterface
    public interface GroupJoining<R> {
        /** The container after the join, with the attributes that are kept. */
        R join(R container, List<String> kept, R contained, List<String> key);
    }

    /** What can be summed away of a grouped join. The attributes of its conditions must stay. */
    public static Elimination elimination(
            List<List<String>> relations, List<Condition> conditions, List<String> output) {
        List<String> compared = Condition.attributesOf(Condition.between(relations, conditions));
        return Elimination.of(Hypergraph.of(relations), Relation.concat(output, compared));
    }

    /**
     * The relations that remain, each projected to the attributes that are kept. Equal tuples are
     * yet to be summed.
     */
    public static <R> List<R> reduce(
            List<R> inputs,
            List<List<String>> attributes,
            Elimination elimination,
            GroupJoining<R> joining,
            BiFunction<R, List<String>, R> projection) {
        List<R> relations = new ArrayList<>(inputs);
        List<List<String>> kept = new ArrayList<>(attributes);
        for (Elimination.Step step : elimination.steps()) {
            if (step instanceof Elimination.SumOut out) {
                // The sum-by-key of line 7 shares its round with whatever reads the relation next.
                kept.set(out.edge(), out.kept());
            } else if (step instanceof Elimination.Fold fold) {
                int into = fold.into();
                relations.set(
                        into,
                        joining.join(
                                relations.get(into),
                                kept.get(into),
                                relations.get(fold.edge()),
                                kept.get(fold.edge())));
            }
        }
        return elimination.remaining().stream()
                .map(edge -> projection.apply(relations.get(edge), kept.get(edge)))
                .toList();
    }

    /**
     * Has each worker aggregate the join of its cell, with no exchange. A join that cannot grow is
     * streamed, and any other is reduced first.
     */
    public static void locally(Joins joins, String name, List<Relation> cell, Destination sum) {
        List<Relation> growing =
                cell.stream()
                        .map(relation -> Relation.local(joins.plan(), relation.columns()))
                        .toList();
        JoinShape shape = joins.shape(cell, sum.columns());
        joins.plan()
                .growingStep(
                        name,
                        Relation.tables(cell),
                        Stream.concat(Relation.tables(growing).stream(), Stream.of(sum.table()))
                                .toList(),
                        worker -> {
                            List<PageStore> stores =
                                    Relation.tables(cell).stream().map(worker::read).toList();
                            if (UniqueBuildSides.holdIn(shape, stores)) {
                                PageSink sink = sum.open(worker);
                                new LocalJoin(shape).run(stores, sink);
                                sink.flush();
                            } else {
                                IntStream.range(0, cell.size())
                                        .forEach(
                                                index ->
                                                        stores.get(index)
                                                                .forEach(
                                                                        worker.write(
                                                                                growing.get(index)
                                                                                        .table())));
                            }
                        });
        joins.joinLocally("", reduceLocally(joins, growing, sum.attributes()), sum);
    }

    private static List<Relation> reduceLocally(
            Joins joins, List<Relation> cell, List<String> output) {
        PlanBuilder plan = joins.plan();
        List<List<String>> attributes = cell.stream().map(Relation::attributes).toList();
        List<Relation> left =
                reduce(
                        cell,
                        attributes,
                        elimination(attributes, joins.conditions(), output),
                        (container, kept, contained, key) ->
                                GroupJoin.locally(joins, container, kept, contained, key),
                        (own, kept) -> own.project(plan, Label.concat(kept, own.annotations())));
        // One relation is summed on its way to the groups anyway.
        return left.size() == 1
                ? left
                : left.stream().map(own -> partlySummed(joins, own)).toList();
    }

    /** In a step of its own, since the pipes of one step would all hold their tables at once. */
    private static Relation partlySummed(Joins joins, Relation relation) {
        Relation sums = Relation.local(joins.plan(), relation.columns());
        Destination.partlySumming(sums, joins.annotations())
                .copy(joins.plan(), relation.table(), page -> page);
        return sums;
    }
}
