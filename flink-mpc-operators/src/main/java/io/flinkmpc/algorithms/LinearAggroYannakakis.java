package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.local.join.UniqueBuildSides;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.LocalSums;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.List;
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

    /** How a {@link Fold} is carried out. */
    @FunctionalInterface
    public interface Folding {
        /**
         * The container, an edge of the query, after the fold and with the attributes that are
         * kept.
         */
        Relation fold(
                int edge,
                Relation container,
                List<String> kept,
                Relation contained,
                List<String> key);
    }

    /**
     * The relations that remain, with the attributes that are kept. Equal tuples are yet to be
     * summed.
     */
    public static List<Relation> reduce(
            Joins joins, List<Relation> inputs, Elimination elimination, Folding folding) {
        List<Relation> relations = new ArrayList<>(inputs);
        List<List<String>> kept =
                new ArrayList<>(inputs.stream().map(Relation::attributes).toList());
        for (Elimination.Step step : elimination.steps()) {
            if (step instanceof Elimination.SumOut out) {
                // The sum-by-key of line 7 shares its round with whatever reads the relation next.
                kept.set(out.edge(), out.kept());
            } else if (step instanceof Elimination.Fold fold) {
                int into = fold.into();
                relations.set(
                        into,
                        folding.fold(
                                into,
                                relations.get(into),
                                kept.get(into),
                                relations.get(fold.edge()),
                                kept.get(fold.edge())));
            }
        }
        return elimination.remaining().stream()
                .map(
                        edge ->
                                relations
                                        .get(edge)
                                        .project(
                                                joins.plan(),
                                                Label.concat(
                                                        kept.get(edge),
                                                        relations.get(edge).annotations())))
                .toList();
    }

    /**
     * Has each worker aggregate the join of its cell, with no exchange. A join that cannot grow is
     * streamed, and any other is reduced first.
     */
    public static void inCells(
            Joins joins, List<Relation> cell, Elimination elimination, Destination sum) {
        List<Relation> growing =
                cell.stream()
                        .map(relation -> Relation.local(joins.plan(), relation.columns()))
                        .toList();
        JoinShape shape = joins.shape(cell, sum.columns());
        joins.plan()
                .growingStep(
                        "join cells",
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
        joins.joinLocally("", reduceLocally(joins, growing, elimination), sum);
    }

    private static List<Relation> reduceLocally(
            Joins joins, List<Relation> cell, Elimination elimination) {
        List<Relation> left =
                reduce(
                        joins,
                        cell,
                        elimination,
                        (edge, container, kept, contained, key) ->
                                Fold.locally(joins, container, kept, contained, key));
        // One relation is summed on its way to the groups anyway.
        return left.size() == 1 ? left : left.stream().map(own -> sumLocally(joins, own)).toList();
    }

    private static Relation sumLocally(Joins joins, Relation relation) {
        return LocalSums.of(
                joins.plan(),
                relation,
                relation.attributes(),
                joins.annotations(relation.annotations()));
    }
}
