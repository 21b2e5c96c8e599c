package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.DegreeBins;
import io.flinkmpc.algorithms.grid.ResidualGrids;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The BinHC algorithm (Beame, Koutris and Suciu; Hu and Yi, section 3.1), for any query: values are
 * put in bins by degree, and each combination of bins gets a HyperCube of its own in the one round
 * of data. Without dangling tuples it is instance-optimal for r-hierarchical joins, up to
 * logarithms.
 */
@Internal
public final class BinHc {
    private static final String RELATION = "relation";
    private static final String CLASS = "class";

    private final PlanBuilder plan;
    private final List<Relation> relations;
    private final ValueStatistics values;

    private BinHc(PlanBuilder plan, List<Relation> relations, ValueStatistics values) {
        this.plan = plan;
        this.relations = relations;
        this.values = values;
    }

    public static void join(Joins joins, List<Relation> inputs, Destination destination) {
        List<Relation> relations =
                Relation.hypergraph(inputs).isAcyclic()
                        ? SemiJoinReduction.of(joins.plan(), inputs).relations()
                        : inputs;
        List<Relation> plain =
                relations.stream()
                        .map(relation -> relation.project(joins.plan(), relation.payload()))
                        .toList();
        BinHc algorithm = new BinHc(joins.plan(), plain, ValueStatistics.of(joins.plan(), plain));
        joins.joinLocally("join cells", algorithm.send(algorithm.countClasses()), destination);
    }

    /** The exact number of tuples of each relation in each combination of its bins, broadcast. */
    private Table countClasses() {
        SumByKey counts =
                new SumByKey(
                        plan,
                        List.of(RELATION, CLASS),
                        Map.of(Label.statistic("tuples"), RealSum.INSTANCE));
        plan.step(
                "bin values by degree",
                reads(),
                List.of(counts.partial().table()),
                worker -> {
                    PageSink sink = counts.open(worker);
                    for (int index = 0; index < relations.size(); index++) {
                        int relation = index;
                        worker.read(relations.get(index).table())
                                .forEach(page -> sink.add(classesOf(worker, relation, page)));
                    }
                    sink.flush();
                });
        Table atOwners = counts.finish(plan).table();
        Table everywhere = plan.table(atOwners.width(), Table.Route.BROADCAST);
        plan.step(
                "",
                List.of(atOwners),
                List.of(everywhere),
                worker -> worker.read(atOwners).forEach(worker.write(everywhere)));
        return everywhere;
    }

    /** For each tuple: its relation, its combination of bins, and a 1 to sum. */
    private Page classesOf(Worker worker, int relation, Page page) {
        Column classes = new Column();
        Arrays.stream(bins(worker).classes(relation, relations.get(relation), page))
                .forEach(classes::addWord);
        return new Page(
                page.rows(),
                Column.repeat(relation, page.rows()),
                classes,
                RealSum.ones(page.rows()));
    }

    private void reportBound(Worker worker) {
        String name = Bound.BIN_HC.key();
        worker.facts()
                .add(
                        Facts.BOUND + name,
                        bins(worker).bound(Relation.hypergraph(relations), worker.count()));
        worker.facts()
                .put(
                        Facts.BOUND_NOTE + name,
                        "over the sizes and the sampled heavy values of each join key");
    }

    private List<Relation> send(Table counts) {
        List<Relation> placed = relations.stream().map(this::withCell).toList();
        plan.step(
                "send to the grids of residual queries",
                Stream.concat(reads().stream(), Stream.of(counts)).toList(),
                Relation.tables(placed),
                worker -> {
                    ResidualGrids grids =
                            worker.derive(
                                    counts,
                                    ResidualGrids.class,
                                    () -> grids(worker, worker.read(counts).readAll()));
                    for (int index = 0; index < relations.size(); index++) {
                        grids.send(worker, index, relations.get(index), placed.get(index));
                    }
                    if (worker.index() == 0) {
                        reportBound(worker);
                    }
                });
        return placed;
    }

    private Relation withCell(Relation relation) {
        List<Label> columns = Relation.concat(relation.payload(), List.of(Dispatch.CELL));
        return Relation.create(plan, columns, Table.Route.SENT);
    }

    private ResidualGrids grids(Worker worker, Page rows) {
        List<Map<Integer, Double>> counts = new ArrayList<>();
        relations.forEach(relation -> counts.add(new HashMap<>()));
        for (int row = 0; row < rows.rows(); row++) {
            counts.get((int) rows.column(0).word(row))
                    .put((int) rows.column(1).word(row), rows.column(2).real(row));
        }
        return new ResidualGrids(bins(worker), counts, worker.count());
    }

    private DegreeBins bins(Worker worker) {
        return worker.derive(
                this,
                DegreeBins.class,
                () ->
                        new DegreeBins(
                                values.histograms(worker), values.sizes(worker), worker.count()));
    }

    private List<Table> reads() {
        return Stream.concat(Relation.tables(relations).stream(), values.tables().stream())
                .toList();
    }
}
