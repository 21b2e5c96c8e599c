package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.algorithms.Destination;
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
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.flink.annotation.Internal;

/**
 * {@link Enumeration} in rounds, with load O(IN/p + p·k) whatever the skew.
 *
 * <p>A step up the tree is a look-up of minima by key, in two rounds. A step down takes one: both
 * sides go to the owners of their keys, after each sender has cut every key down to its k best.
 * Each worker keeps k partial results of its own, so no round is spent on agreeing which are the
 * best.
 */
@Internal
public final class RankedJoin implements Enumeration.Site<Relation> {
    /** Up to this many results for each worker, a step writes little more than it reads. */
    private static final long FEW = 10_000;

    private final PlanBuilder plan;
    private final RankedQuery query;
    private final List<Relation> inputs;
    private final Destination results;
    private final Table extents;

    private RankedJoin(
            PlanBuilder plan, List<Relation> inputs, Ranking ranking, Destination results) {
        this.plan = plan;
        this.query =
                RankedQuery.of(
                        inputs.stream().map(Relation::columns).toList(),
                        results.columns(),
                        ranking);
        this.inputs = inputs;
        this.results = results;
        this.extents = plan.table(Extent.WIDTH, Table.Route.BROADCAST);
    }

    /** Adds the steps that write the first results of an acyclic join, among some others. */
    public static void join(
            PlanBuilder plan, List<Relation> inputs, Ranking ranking, Destination results) {
        RankedJoin rounds = new RankedJoin(plan, inputs, ranking, results);
        for (int relation = 0; relation < inputs.size(); relation++) {
            rounds.measure(relation);
        }
        new Enumeration<>(rounds.query, rounds).run();
    }

    private void measure(int relation) {
        plan.tap(
                inputs.get(relation).table(),
                List.of(extents),
                sender -> query.measure(relation, sender.write(extents)));
    }

    private Scoring scoring(Worker worker) {
        return worker.derive(
                extents, Scoring.class, () -> new Scoring(query, worker.read(extents).readAll()));
    }

    @Override
    public List<Label> columns(Relation relation) {
        return relation.columns();
    }

    @Override
    public Relation scored(int relation, List<Label> columns) {
        Table tuples = inputs.get(relation).table();
        Relation scored = Relation.local(plan, columns);
        plan.step(
                "score",
                List.of(tuples, extents),
                List.of(scored.table()),
                worker ->
                        scoring(worker)
                                .score(
                                        relation,
                                        worker.read(tuples),
                                        worker.write(scored.table())));
        return scored;
    }

    @Override
    public Relation withBest(Relation parent, Relation child, List<String> key, Label column) {
        Side.Sum best = new Side.Sum(column, Scoring.SCORE, query.scores());
        List<Side> sides =
                List.of(Side.tuples(parent, List.of()), Side.sumsOnly(child, List.of(best)));
        return KeyGroups.of(
                        plan,
                        key.isEmpty() ? "best score" : "best scores by " + attributes(key),
                        key,
                        sides)
                .matched(0);
    }

    @Override
    public Relation map(Relation relation, List<Label> columns, UnaryOperator<Page> change) {
        return relation.map(plan, columns, change);
    }

    @Override
    public Relation extend(Relation partial, Relation child, Extension extension) {
        Relation extended = Relation.local(plan, extension.result());
        extendInto(Destination.of(extended), partial, child, extension);
        return extended;
    }

    @Override
    public void finish(Relation partial, Relation child, Extension extension) {
        extendInto(results, partial, child, extension);
    }

    private void extendInto(
            Destination into, Relation partial, Relation child, Extension extension) {
        Table partials = atOwners(partial, extension);
        Table tuples = atOwners(child, extension);
        String name = "best pairs " + Label.onKey(attributes(extension.key()));
        List<Table> reads = List.of(partials, tuples, extents);
        Consumer<Worker> work =
                worker -> {
                    PageSink sink = into.open(worker);
                    new BestPairs(scoring(worker), extension, worker.workspace())
                            .run(worker.read(partials), worker.read(tuples), sink);
                    sink.flush();
                };
        if (query.ranking().limit() <= FEW) {
            plan.step(name, reads, List.of(into.table()), work);
        } else {
            plan.growingStep(name, reads, List.of(into.table()), work);
        }
    }

    private Table atOwners(Relation side, Extension extension) {
        Relation shortlist = Relation.local(plan, side.columns());
        plan.step(
                "",
                List.of(side.table(), extents),
                List.of(shortlist.table()),
                worker ->
                        new Shortlist(scoring(worker), side.columns(), extension)
                                .keep(worker.read(side.table()), worker.write(shortlist.table())));
        return shortlist.hashed(plan, extension.key()).table();
    }

    private static List<String> attributes(List<String> key) {
        return key.stream().filter(name -> !name.equals(Scoring.CASE)).toList();
    }
}
