package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Turns a query into the plan of its rounds. The plan depends on nothing but the problem. */
@Internal
public final class Planner {
    private static final String AUTO = "auto";

    /** Tasks are provided for up to four times the rows that a filter is expected to keep. */
    private static final double LEAST_KEPT = 0.25;

    private final JoinProblem problem;
    private final PlanBuilder plan;
    private final Joins joins;
    private final Hypergraph graph;
    private final Rationale rationale;

    private Planner(JoinProblem problem) {
        this.problem = problem;
        this.plan = new PlanBuilder(problem.workers());
        this.joins = new Joins(plan, problem.annotations(), problem.grouped());
        this.graph = Hypergraph.of(problem.relations());
        this.rationale = new Rationale(plan, problem.estimates());
    }

    /**
     * Plans a query.
     *
     * @throws QueryException if the algorithm does not fit it, naming those that do
     */
    public static Plan plan(JoinProblem problem) {
        return new Planner(problem).build();
    }

    /** What {@code auto} knows, measures and chooses for a query. */
    public static Rationale explain(JoinProblem problem) {
        Planner planner = new Planner(problem);
        planner.build();
        return planner.rationale;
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
        List<Relation> inputs = new ArrayList<>();
        for (List<String> attributes : problem.relations()) {
            List<String> columns = Relation.concat(attributes, joins.annotationColumns());
            inputs.add(new Relation(plan.input(columns.size()), columns));
        }
        Relation result =
                Relation.create(
                        plan,
                        Relation.concat(problem.output(), joins.annotationColumns()),
                        Table.Route.RESULT);
        if (problem.estimates().stream().allMatch(Estimate::sized)) {

            plan.expectBytes(
                    problem.estimates().stream()
                            .mapToDouble(
                                    known -> known.bytes() / Math.max(LEAST_KEPT, known.kept()))
                            .sum());
        }
        if (forced.isPresent()) {
            force(forced.get(), inputs, result);
        } else {
            choose(inputs, result);
        }
        return plan.build();
    }

    private void force(Method method, List<Relation> inputs, Relation result) {
        if (problem.grouped()) {
            new Aggregation(problem, joins, rationale, result).force(method, inputs);
        } else {
            method.join(joins, inputs, Destination.of(result));
        }
        plan.note(Facts.ALGORITHM, method.label());
    }

    private void choose(List<Relation> inputs, Relation result) {
        if (problem.grouped()) {
            new Aggregation(problem, joins, rationale, result).choose(inputs);
        } else {
            new Auto(joins, rationale).join(inputs, problem.estimates(), Destination.of(result));
        }
        plan.note(Facts.KNOWN, rationale.known());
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
