package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.Survey;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.pages.Column;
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
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The choice inside the job. The tuples wait, dealt out, while worker 0 compares the candidates on
 * samples. Then they all go to the winner, and the steps of the others find their tables empty.
 */
final class Gate {
    /** How the report names a grid that counts its output and evens it out. */
    static final String COUNTED_GRID = "a grid whose crowded cells hand results over";

    /** Relations that wait for a later join stop at the earlier ones. */
    private static final double STOPS = 1.3;

    /** The grid goes straight to its round, and binary joins are the next to be spared stops. */
    private static final double GRID_WEIGHT = 100;

    private static final double BINARY_WEIGHT = 10;

    private final Joins joins;
    private final List<Relation> relations;
    private final List<Estimate> believed;
    private final Candidates candidates;
    private final Survey survey;
    private final HyperCube cube;
    private final Table decision;

    private enum Way {
        GRID,
        COUNTED_GRID,
        BINARY,
        LONG
    }

    /**
     * What the gate chooses among.
     *
     * @param inCells joins the cells of the grid
     * @param listed where the results of an acyclic join go, if they are to be evened out
     * @param binary an order of guarded joins, and where its results go
     * @param longWay for data on which the others break the promise on load, or cost more
     * @param promised whether the query has a promise on load to keep
     */
    record Candidates(
            Consumer<List<Relation>> inCells,
            BiPredicate<Measurements, Grid> gridFits,
            Optional<Destination> listed,
            Optional<Binary> binary,
            Optional<LongWay> longWay,
            boolean promised) {}

    record Binary(JoinOrder order, Destination destination) {}

    /** An algorithm of many rounds. It tells the report of itself. */
    interface LongWay {
        /** Its expected path bytes, at worker 0. */
        double cost(Worker worker, Survey survey, Measurements measured, Costs costs);

        /** Adds its steps. */
        void join(List<Relation> relations, ValueStatistics values);

        /** Whether it reads the statistics that it is given. */
        default boolean readsStatistics() {
            return false;
        }
    }

    /**
     * A way, and for a grid its rank among those that every worker derives.
     *
     * <p>The cheapest grid goes without saying, so that an empty input sends nothing.
     */
    private record Decision(Way way, int rank) {
        static final List<Way> WAYS = List.of(Way.values());
        static final Decision CHEAPEST_GRID = new Decision(Way.GRID, 0);

        static Decision read(Page said) {
            return said.rows() == 0
                    ? CHEAPEST_GRID
                    : new Decision(
                            WAYS.get((int) said.column(0).word(0)), (int) said.column(1).word(0));
        }

        void write(PageSink sink) {
            if (!equals(CHEAPEST_GRID)) {
                sink.add(new Page(1, Column.repeat(WAYS.indexOf(way), 1), Column.repeat(rank, 1)));
            }
        }
    }

    private record Offer(
            Decision decision, Method method, double bytes, double peak, String description) {}

    private Gate(
            Joins joins, List<Relation> relations, List<Estimate> believed, Candidates candidates) {
        PlanBuilder plan = joins.plan();
        this.joins = joins;
        this.relations = relations;
        this.believed = believed;
        this.candidates = candidates;
        this.survey = Survey.of(plan, relations, candidates.listed.isPresent());
        this.cube =
                new HyperCube(
                        joins, survey.values().emptyCopy(plan, Table.Route.BROADCAST), Map.of());
        this.decision = plan.table(2, Table.Route.BROADCAST);
    }

    /** Adds the steps of the choice and of all candidates. */
    static void join(
            Joins joins, List<Relation> relations, List<Estimate> believed, Candidates candidates) {
        new Gate(joins, relations, believed, candidates).addSteps();
    }

    /** Tells the report the load that was expected of a candidate that had data. */
    static void predict(Worker worker, Method method, double load) {
        if (load > 0) {
            worker.facts().add(Facts.PREDICTED + method.label(), load);
        }
    }

    private void addSteps() {
        PlanBuilder plan = joins.plan();
        Map<Way, List<Relation>> ways = new EnumMap<>(Way.class);
        ways.put(Way.GRID, plan.weighing(GRID_WEIGHT, () -> cube.cells(relations)));
        candidates.listed.ifPresent(unused -> ways.put(Way.COUNTED_GRID, cube.cells(relations)));
        candidates.binary.ifPresent(unused -> ways.put(Way.BINARY, copies()));
        candidates.longWay.ifPresent(unused -> ways.put(Way.LONG, copies()));

        List<Table> published =
                Stream.concat(cube.statistics().stream(), Stream.of(decision)).toList();
        plan.step("choose the algorithm", survey.tables(), published, this::decide);
        // A step for each relation, since the pipes of one step are all open at once.
        for (int index = 0; index < relations.size(); index++) {
            int relation = index;
            List<Table> reads =
                    Stream.concat(Stream.of(relations.get(index).table()), published.stream())
                            .toList();
            List<Table> writes =
                    ways.values().stream().map(own -> own.get(relation).table()).toList();
            plan.early(
                    () ->
                            plan.step(
                                    "send the tuples on their way",
                                    reads,
                                    writes,
                                    worker -> handOver(worker, relation, ways)));
        }

        candidates.inCells.accept(ways.get(Way.GRID));
        candidates.listed.ifPresent(
                destination ->
                        Rebalancing.join(
                                joins,
                                Objects.requireNonNull(ways.get(Way.COUNTED_GRID)),
                                destination));
        candidates.binary.ifPresent(
                binary -> addBinary(binary, Objects.requireNonNull(ways.get(Way.BINARY))));
        candidates.longWay.ifPresent(
                way -> way.join(Objects.requireNonNull(ways.get(Way.LONG)), cube.values()));
    }

    private void addBinary(Binary binary, List<Relation> own) {
        PlanBuilder plan = joins.plan();
        Runnable steps = () -> new Pipeline(joins, own, binary.destination).join(binary.order);
        plan.weighing(
                BINARY_WEIGHT,
                () -> {
                    plan.early(() -> plan.phase(Method.BINARY.label(), steps));
                    return own;
                });
    }

    private List<Relation> copies() {
        return relations.stream()
                .map(relation -> Relation.local(joins.plan(), relation.columns()))
                .toList();
    }

    private void handOver(Worker worker, int index, Map<Way, List<Relation>> ways) {
        Decision said = Decision.read(worker.read(decision).readAll());
        Way way = said.way;
        Relation chosen = Objects.requireNonNull(ways.get(way)).get(index);
        if (way == Way.GRID || way == Way.COUNTED_GRID) {
            cube.send(worker, said.rank, index, relations.get(index), chosen);
        } else {
            worker.read(relations.get(index).table()).forEach(worker.write(chosen.table()));
        }
    }

    private void decide(Worker worker) {
        if (worker.index() > 0) {
            return;
        }
        Decision chosen = choose(worker);
        Way way = chosen.way;
        if (way == Way.LONG
                ? candidates.longWay.orElseThrow().readsStatistics()
                : way != Way.BINARY) {
            survey.values().copyTo(worker, cube.values());
        }
        chosen.write(worker.write(decision));
    }

    private Decision choose(Worker worker) {
        if (Arrays.stream(survey.values().sizes(worker)).anyMatch(size -> size == 0)) {
            worker.facts().put(Facts.ALGORITHM, Method.HYPERCUBE.label());
            worker.facts()
                    .put(Facts.REASON, "a grid that gets no tuples, since a relation is empty");
            return Decision.CHEAPEST_GRID;
        }
        Measurements measured = new Measurements(worker, survey, believed);
        Costs costs = Costs.of(measured.estimates(), worker.count());
        worker.facts().put(Facts.MEASURED, measured.describe());
        List<Offer> offers = offers(worker, measured, costs);
        double longCost =
                candidates
                        .longWay
                        .map(way -> way.cost(worker, survey, measured, costs))
                        .orElse(Double.POSITIVE_INFINITY);
        boolean promised = candidates.promised && candidates.longWay.isPresent();
        Optional<Offer> best =
                offers.stream()
                        .filter(
                                offer ->
                                        !promised
                                                || costs.admits(
                                                        offer.peak, measured.resultsAtLeast()))
                        .filter(offer -> offer.bytes <= longCost)
                        .min(Comparator.comparingDouble(Offer::bytes));
        best.ifPresent(
                chosen -> {
                    worker.facts().put(Facts.ALGORITHM, chosen.method.label());
                    worker.facts()
                            .put(
                                    Facts.REASON,
                                    String.format(
                                            Locale.ROOT,
                                            "%s, for about %,.0f bytes at the busiest worker",
                                            chosen.description,
                                            chosen.bytes));
                    Map<Method, Double> peaks = new EnumMap<>(Method.class);
                    offers.forEach(offer -> peaks.put(offer.method, offer.peak));
                    peaks.put(chosen.method, chosen.peak);
                    peaks.forEach((method, peak) -> predict(worker, method, peak));
                });
        return best.map(Offer::decision).orElse(new Decision(Way.LONG, 0));
    }

    private List<Offer> offers(Worker worker, Measurements measured, Costs costs) {
        List<Offer> offers = new ArrayList<>();
        List<Grid> grids = cube.over(survey.values()).grids(worker);
        Predicate<Grid> fits =
                candidates.listed.isPresent()
                        ? measured::isEven
                        : grid -> candidates.gridFits.test(measured, grid);
        // A grid that copies a little more may avoid the dimension along which cells are crowded.
        for (int rank = 0; rank < (candidates.listed.isPresent() ? grids.size() : 1); rank++) {
            Grid grid = grids.get(rank);
            if (fits.test(grid)) {
                offers.add(
                        new Offer(
                                new Decision(Way.GRID, rank),
                                Method.HYPERCUBE,
                                grid.bytes(),
                                grid.load(),
                                "a grid"));
                break;
            } else if (rank == 0 && candidates.listed.isPresent()) {
                offers.add(
                        new Offer(
                                new Decision(Way.COUNTED_GRID, 0),
                                Method.HYPERCUBE,
                                Rebalancing.READS * grid.bytes(),
                                grid.load(),
                                COUNTED_GRID));
            }
        }
        candidates.binary.ifPresent(
                binary -> {
                    Destination destination = binary.destination;
                    PipelineCost cost =
                            PipelineCost.of(
                                    binary.order,
                                    measured.estimates(),
                                    destination.columns(),
                                    !destination.groups(),
                                    costs);
                    offers.add(
                            new Offer(
                                    new Decision(Way.BINARY, 0),
                                    Method.BINARY,
                                    STOPS * costs.share() + cost.intermediates() + costs.stage(),
                                    cost.peak(),
                                    binary.order.describe(believed)));
                });
        return offers;
    }
}
