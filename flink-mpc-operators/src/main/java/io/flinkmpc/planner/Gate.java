package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.Survey;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.planner.Verdict.Way;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Growth;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The choice inside the job. The tuples wait, dealt out, while worker 0 compares the {@link Offers}
 * on samples. Then they all go to the winner, and the steps of the others find their tables empty.
 */
final class Gate {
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

    private Gate(
            Joins joins,
            List<Relation> relations,
            List<Estimate> believed,
            Candidates candidates,
            Survey survey) {
        PlanBuilder plan = joins.plan();
        this.joins = joins;
        this.relations = relations;
        this.believed = believed;
        this.candidates = candidates;
        this.survey = survey;
        this.cube =
                new HyperCube(
                        joins, survey.values().emptyCopy(plan, Table.Route.BROADCAST), Map.of());
        this.decision = plan.table(Verdict.WIDTH, Table.Route.BROADCAST);
    }

    /** Adds the steps of the choice and of all candidates. */
    static void join(
            Joins joins, List<Relation> relations, List<Estimate> believed, Candidates candidates) {
        Survey survey = Survey.of(joins.plan(), relations, candidates.listed.isPresent());
        new Gate(joins, relations, believed, candidates, survey).addSteps();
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
        Runnable steps =
                () ->
                        new Pipeline(
                                        joins,
                                        own,
                                        believed,
                                        binary.destination,
                                        Growth.LIKE_THE_INPUT)
                                .join(binary.order);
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
        Verdict said = Verdict.read(worker.read(decision).readAll());
        Way way = said.way();
        Relation chosen = Objects.requireNonNull(ways.get(way)).get(index);
        if (way == Way.GRID || way == Way.COUNTED_GRID) {
            cube.send(worker, said.rank(), index, relations.get(index), chosen);
        } else {
            worker.read(relations.get(index).table()).forEach(worker.write(chosen.table()));
        }
    }

    private void decide(Worker worker) {
        if (worker.index() > 0) {
            return;
        }
        Verdict chosen =
                new Offers(survey, believed, candidates).choose(worker, cube.over(survey.values()));
        Way way = chosen.way();
        if (way == Way.LONG
                ? candidates.longWay.orElseThrow().readsStatistics()
                : way != Way.BINARY) {
            survey.values().copyTo(worker, cube.values());
        }
        chosen.write(worker.write(decision));
    }
}
