package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.ResultCounts;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Evens out the output of an acyclic join whose tuples are already at their workers, in two rounds.
 *
 * <p>A grid places values one dimension at a time, so correlated keys can still crowd one cell.
 * Each worker therefore counts its results exactly. One with too many cuts a relation by output and
 * hands the pieces, each with its other relations, to workers with few.
 */
@Internal
public final class Rebalancing {
    /** A worker with this many times the mean hands results over. */
    public static final double TOO_MANY = 1.35;

    /**
     * About how often the workers read their cells: whole to count, and the half that joins to hand
     * over and to join.
     */
    public static final int READS = 2;

    /** Neither it nor its helpers end above this many times the mean. */
    private static final double TARGET = 1.2;

    /** Fewer results than this for each worker are not worth moving tuples for. */
    private static final double LEAST_MEAN = 1000;

    private record Piece(int helper, double results) {}

    private final List<Relation> placed;
    private final JoinShape shape;
    private final Table counts;
    private final List<Relation> joining = new ArrayList<>();
    private final List<Relation> kept = new ArrayList<>();
    private final List<Relation> handed = new ArrayList<>();

    private Rebalancing(Joins joins, List<Relation> placed) {
        PlanBuilder plan = joins.plan();
        this.placed = placed;
        this.shape = joins.shape(placed, List.of());
        this.counts = plan.table(2, Table.Route.BROADCAST);
        for (Relation relation : placed) {
            joining.add(Relation.local(plan, relation.columns()));
            kept.add(Relation.local(plan, relation.columns()));
            handed.add(
                    Relation.create(
                            plan,
                            Relation.concat(relation.columns(), List.of(Dispatch.CELL)),
                            Table.Route.SENT));
        }
    }

    private void addSteps(PlanBuilder plan) {
        plan.step(
                "count the results of each cell",
                Relation.tables(placed),
                withCounts(joining),
                this::count);
        plan.step(
                "hand over from crowded cells",
                withCounts(joining),
                Relation.tables(Stream.concat(kept.stream(), handed.stream()).toList()),
                this::handOver);
    }

    /** Adds the steps, and the local joins after them. */
    public static void join(Joins joins, List<Relation> placed, Destination destination) {
        Rebalancing rebalancing = new Rebalancing(joins, placed);
        joins.plan().early(() -> rebalancing.addSteps(joins.plan()));
        joins.joinLocally("join cells", rebalancing.kept, destination);
        joins.joinLocally("", rebalancing.handed, destination);
    }

    private List<Table> withCounts(List<Relation> relations) {
        return Relation.concat(Relation.tables(relations), List.of(counts));
    }

    private ResultCounts resultsAt(Worker worker, List<Relation> cell) {
        return new ResultCounts(shape, Relation.tables(cell).stream().map(worker::read).toList());
    }

    /** Many of a cell's tuples are copies that join elsewhere. Those go no further. */
    private void count(Worker worker) {
        ResultCounts own = resultsAt(worker, placed);
        double results = own.total();
        if (results > 0) {
            worker.write(counts).add(Page.ofReals(worker.index(), results));
            for (int index = 0; index < placed.size(); index++) {
                own.withoutDangling(index, worker.write(joining.get(index).table()));
            }
        }
    }

    private void handOver(Worker worker) {
        double[] results = new double[worker.count()];
        Page rows = worker.read(counts).readAll();
        IntStream.range(0, rows.rows())
                .forEach(row -> results[(int) rows.column(0).real(row)] = rows.column(1).real(row));
        worker.facts().foresee(Arrays.stream(results).sum());
        List<Piece> pieces = piecesOf(worker.index(), results);
        if (pieces.isEmpty()) {
            for (int index = 0; index < placed.size(); index++) {
                worker.read(joining.get(index).table())
                        .forEach(worker.write(kept.get(index).table()));
            }
            return;
        }
        worker.facts().add(Facts.BRANCH + "crowded cells", 1);
        ResultCounts own = resultsAt(worker, joining);
        int cut = own.lightest(0);
        for (int index = 0; index < placed.size(); index++) {
            Fanout helpers = worker.send(handed.get(index).table());
            PageSink sink =
                    index == cut
                            ? cutting(worker, pieces, helpers)
                            : page ->
                                    pieces.forEach(
                                            piece ->
                                                    helpers.to(piece.helper)
                                                            .add(withCell(page, worker)));
            own.weigh(index, sink);
        }
    }

    /** Sends each tuple to the piece that lacks the most results. */
    private static PageSink cutting(Worker worker, List<Piece> pieces, Fanout helpers) {
        PriorityQueue<Piece> lacking =
                new PriorityQueue<>(
                        Comparator.comparingDouble((Piece piece) -> -piece.results)
                                .thenComparingInt(Piece::helper));
        lacking.addAll(pieces);
        return page -> {
            int[] targets = new int[page.rows()];
            for (int row = 0; row < targets.length; row++) {
                Piece piece = lacking.remove();
                targets[row] = piece.helper;
                lacking.add(
                        new Piece(
                                piece.helper,
                                piece.results - page.column(page.width() - 1).real(row)));
            }
            helpers.send(withCell(page, worker), targets);
        };
    }

    /** The pieces of a worker's cell, its own among them; none if it keeps all. */
    private static List<Piece> piecesOf(int worker, double[] results) {
        double mean = Arrays.stream(results).average().orElse(0);
        if (mean < LEAST_MEAN || results[worker] <= TOO_MANY * mean) {
            return List.of();
        }
        // Each piece brings copies of whole relations, so a helper takes a second one only if it
        // must.
        double[] filled = results.clone();
        int[] taken = new int[results.length];
        PriorityQueue<Integer> helpers =
                new PriorityQueue<>(
                        Comparator.<Integer>comparingInt(helper -> taken[helper])
                                .thenComparingDouble(helper -> filled[helper])
                                .thenComparingInt(helper -> helper));
        IntStream.range(0, results.length)
                .filter(helper -> results[helper] < mean)
                .forEach(helpers::add);
        List<Piece> pieces = new ArrayList<>();
        for (int crowded = 0; crowded <= worker; crowded++) {
            pieces.clear();
            while (results[crowded] > TOO_MANY * mean
                    && filled[crowded] > TARGET * mean * (1 + 1e-9)
                    && !helpers.isEmpty()) {
                int helper = helpers.remove();
                double moved =
                        Math.min(filled[crowded] - TARGET * mean, TARGET * mean - filled[helper]);
                pieces.add(new Piece(helper, moved));
                filled[crowded] -= moved;
                filled[helper] += moved;
                taken[helper]++;
                if (filled[helper] < mean) {
                    helpers.add(helper);
                }
            }
        }
        pieces.add(new Piece(worker, filled[worker]));
        return pieces;
    }

    /** Weighed tuples with their cell in place of the weight. */
    private static Page withCell(Page weighed, Worker worker) {
        return weighed.first(weighed.width() - 1)
                .with(Column.repeat(worker.index(), weighed.rows()));
    }
}
