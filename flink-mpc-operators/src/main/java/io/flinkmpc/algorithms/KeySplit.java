package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.GroupRouting;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.KeyGroups;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.Side;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sends the heavy and the light values of a {@link GroupGridJoin}'s only key different ways.
 *
 * <p>A value is heavy if it has more results than the grid would make copies of its tuples, and
 * these then go to the grid. A light one is joined at its owner, who sends partial sums to the
 * cells. Each value so costs the lesser of the two. And since the heavy values are few, no output
 * value has enough tuples among them to crowd its cells.
 */
final class KeySplit {
    /** The weight of its tables, which most data leaves empty. */
    private static final double SELDOM_USED = 0.1;

    private final Joins joins;
    private final PlanBuilder plan;
    private final Table decision;
    private final Function<Worker, GroupRouting> routings;
    private final List<Relation> cells;
    private final Relation partial;

    /** Takes the tables in which the cells get tuples, and partial sums. */
    KeySplit(
            Joins joins,
            Table decision,
            Function<Worker, GroupRouting> routings,
            List<Relation> cells,
            Relation partial) {
        this.joins = joins;
        this.plan = joins.plan();
        this.decision = decision;
        this.routings = routings;
        this.cells = cells;
        this.partial = partial;
    }

    /** Adds the steps: two rounds for the degrees, and one to join the light values. */
    void add(List<Relation> relations, List<String> key) {
        joinLightKeys(plan.weighing(SELDOM_USED, () -> lightAtOwners(relations, key)));
    }

    private List<Relation> lightAtOwners(List<Relation> relations, List<String> key) {
        List<Integer> all = IntStream.range(0, relations.size()).boxed().toList();
        List<Label> degrees = all.stream().map(at -> Label.statistic("degree" + at)).toList();
        List<Side> sides =
                all.stream()
                        .map(
                                at ->
                                        Side.tuples(
                                                relations.get(at),
                                                List.of(Side.Sum.count(degrees.get(at)))))
                        .toList();
        KeyGroups groups = KeyGroups.of(plan, "count degrees " + Label.onKey(key), key, sides);
        return all.stream()
                .map(at -> part(at, groups.matched(at), degrees).hashed(plan, key))
                .toList();
    }

    /** Sends the tuples of heavy values to the grid, and returns the others. */
    private Relation part(int relation, Relation counted, List<Label> degrees) {
        Relation heavy = cells.get(relation);
        Relation light = Relation.local(plan, heavy.columns());
        int[] columns = counted.positions(heavy.columns());
        int[] ofDegrees = counted.positions(degrees);
        plan.step(
                "separate heavy and light keys",
                List.of(counted.table(), decision),
                List.of(heavy.table(), light.table()),
                worker -> {
                    if (worker.read(counted.table()).rows() == 0) {
                        return;
                    }
                    GroupRouting routing = routings.apply(worker);
                    PageSink toGrid =
                            routing.grid()
                                    .ofTuples(
                                            relation, heavy.columns(), worker.send(heavy.table()));
                    PageSink both =
                            page -> {
                                IntPredicate isHeavy = isHeavy(page.select(ofDegrees), routing);
                                toGrid.add(page.select(columns).filter(isHeavy));
                                worker.write(light.table())
                                        .add(page.select(columns).filter(isHeavy.negate()));
                            };
                    worker.read(counted.table()).forEach(both);
                });
        return light;
    }

    private static IntPredicate isHeavy(Page degrees, GroupRouting routing) {
        int[] copies = IntStream.range(0, degrees.width()).map(routing.grid()::copies).toArray();
        return row -> {
            double tuples = 0;
            double copied = 0;
            double results = 1;
            for (int relation = 0; relation < copies.length; relation++) {
                double degree = degrees.column(relation).real(row);
                tuples += degree;
                copied += degree * copies[relation];
                results *= degree;
            }
            return results > copied || tuples > routing.hot();
        };
    }

    private void joinLightKeys(List<Relation> light) {
        JoinShape shape = joins.shape(light, partial.columns());
        Destination sums = new Destination(partial.columns(), partial.table(), true, this::toCells);
        plan.growingStep(
                "join light keys",
                Stream.concat(Relation.tables(light).stream(), Stream.of(decision)).toList(),
                List.of(partial.table()),
                worker -> Joins.run(shape, GroupGridJoin.read(worker, light), sums, worker));
    }

    private PageSink toCells(Worker worker) {
        return new Combiner(
                partial.attributes().size(),
                joins.annotations(),
                worker.budget() / 2,
                routings.apply(worker)
                        .grid()
                        .ofGroups(partial.columns(), worker.send(partial.table())));
    }
}
