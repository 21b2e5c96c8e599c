package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Turns a query into the plan of its rounds. The plan depends on nothing but the problem. */
@Internal
public final class Planner {
    private static final String AUTO = "auto";

    private final JoinProblem problem;
    private final PlanBuilder plan;
    private final Joins joins;
    private final Hypergraph graph;

    private Planner(JoinProblem problem) {
        this.problem = problem;
        this.plan = new PlanBuilder(problem.workers());
        this.joins = new Joins(plan, problem.annotations(), problem.grouped());
        this.graph = Hypergraph.of(problem.relations());
    }

    /**
     * Plans a query.
     *
     * @throws QueryException if the algorithm does not fit it, naming those that do
     */
    public static Plan plan(JoinProblem problem) {
        return new Planner(problem).build();
    }

    /** Whether {@code auto} plans differently when it is told the sizes. */
    public static boolean usesExpectedSizes(int workers) {
        return workers == OneRoundCube.MOST_WORKERS;
    }

    /** The names of all algorithms. */
    public static List<String> algorithms() {
        return Stream.concat(Stream.of(AUTO), Arrays.stream(Method.values()).map(Method::label))
                .toList();
    }

    /** The names of the algorithms that fit a query, whichever one the problem names. */
    public static List<String> fitting(JoinProblem problem) {
        Planner planner = new Planner(problem);
        return Stream.concat(
                        Stream.of(AUTO),
                        Arrays.stream(Method.values()).filter(planner::fits).map(Method::label))
                .toList();
    }

    private Plan build() {
        Optional<Method> forced = forced();
        OneRoundCube cube = new OneRoundCube(problem, joins, graph);
        OptionalInt dealt = forced.isEmpty() ? cube.dealt() : OptionalInt.empty();
        List<Relation> inputs = new ArrayList<>();
        for (List<String> attributes : problem.relations()) {
            List<String> columns = Relation.concat(attributes, joins.annotationColumns());
            boolean spread = dealt.isEmpty() || dealt.getAsInt() == inputs.size();
            inputs.add(
                    new Relation(
                            plan.input(
                                    columns.size(),
                                    spread ? Table.Route.SENT : Table.Route.BROADCAST),
                            columns));
        }
        Relation result =
                Relation.create(
                        plan,
                        Relation.concat(problem.output(), joins.annotationColumns()),
                        Table.Route.RESULT);
        if (dealt.isPresent()) {
            into(result, problem.grouped(), destination -> cube.join(inputs, destination));
        } else if (problem.grouped()) {
            aggregate(forced, inputs, result);
        } else {
            join(forced, inputs, Destination.of(result));
        }
        return plan.build();
    }

    private void aggregate(Optional<Method> forced, List<Relation> inputs, Relation result) {
        Elimination elimination = Elimination.of(graph, problem.output());
        // A forced algorithm that fits only the whole query gets the whole query.
        boolean reduces = forced.isEmpty() || forced.get().fits(elimination.residual());
        List<Relation> relations =
                reduces ? LinearAggroYannakakis.reduce(joins, inputs, elimination) : inputs;
        boolean distinct = reduces && elimination.leavesOnlyOutput() && !isTotal();
        into(result, !distinct, destination -> join(forced, relations, destination));
    }

    /** Leads a join to the result, if need be through a sum by the output attributes. */
    private void into(Relation result, boolean summed, Consumer<Destination> join) {
        if (summed) {
            SumByKey groups =
                    new SumByKey(
                            plan, problem.output(), joins.annotations(joins.annotationColumns()));
            join.accept(Destination.of(groups));
            emit(groups.finish(plan), result);
        } else {
            join.accept(Destination.of(result));
        }
    }

    private void join(Optional<Method> forced, List<Relation> relations, Destination destination) {
        if (forced.isPresent()) {
            forced.get().join(joins, relations, destination);
            plan.note(Facts.ALGORITHM, forced.get().label());
        } else {
            new Auto(joins, relations, destination).join();
        }
    }

    private void emit(Relation groups, Relation result) {
        plan.step(
                "",
                List.of(groups.table()),
                List.of(result.table()),
                worker -> {
                    PageStore own = worker.read(groups.table());
                    own.forEach(worker.write(result.table()));
                    int owner = SumByKey.buckets(new Page(1, new Column[0]), worker.count(), 1)[0];
                    if (isTotal() && worker.index() == owner && own.rows() == 0) {
                        Page zeros = new Page(result.columns().size());
                        IntStream.range(0, zeros.width())
                                .forEach(index -> zeros.column(index).addNull());
                        zeros.endRows(1);
                        worker.write(result.table()).add(zeros);
                    }
                });
    }

    /** Whether the query aggregates with no grouping, and so has a row even for an empty join. */
    private boolean isTotal() {
        return problem.output().isEmpty() && !problem.annotations().isEmpty();
    }

    private boolean fits(Method method) {
        return method.fits(graph)
                || (problem.grouped()
                        && method.fits(Elimination.of(graph, problem.output()).residual()));
    }

    private Optional<Method> forced() {
        if (problem.algorithm().equals(AUTO)) {
            return Optional.empty();
        }
        Method method =
                Arrays.stream(Method.values())
                        .filter(known -> known.label().equals(problem.algorithm()))
                        .findFirst()
                        .orElseThrow(
                                () ->
                                        new IllegalArgumentException(
                                                "No algorithm " + problem.algorithm()));
        if (!fits(method)) {
            throw new QueryException(
                    "The algorithm "
                            + method.label()
                            + " needs "
                            + method.needs()
                            + ", and this query is "
                            + graph.queryClass().label()
                            + " with "
                            + graph.size()
                            + (graph.size() == 1 ? " relation" : " relations")
                            + ". These fit: "
                            + String.join(", ", fitting(problem)));
        }
        return Optional.of(method);
    }
}
