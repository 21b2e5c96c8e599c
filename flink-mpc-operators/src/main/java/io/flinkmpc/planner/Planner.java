package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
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
        List<Subresult> inputs = new ArrayList<>();
        for (List<String> attributes : problem.relations()) {
            List<Label> columns = Label.concat(attributes, joins.annotationColumns());
            Relation relation = new Relation(plan.input(columns.size()), columns);
            inputs.add(new Subresult(relation, problem.estimates().get(inputs.size())));
        }
        Relation result =
                Relation.create(
                        plan,
                        Label.concat(problem.output(), joins.annotationColumns()),
                        Table.Route.RESULT);
        ExpectedSizes.tell(plan, problem);
        InnerJoins inner = new InnerJoins(forced, rationale);
        BodyPlanner body = new BodyPlanner(joins, inner, inputs, problem.body(), problem.output());
        if (problem.output().isEmpty() && !problem.annotations().isEmpty()) {
            total(body, result);
        } else {
            body.into(TopK.destination(problem, plan, inner, result));
        }
        forced.ifPresent(method -> plan.note(Facts.ALGORITHM, method.label()));
        plan.note(Facts.KNOWN, rationale.known());
        if (!rationale.branches().isEmpty()) {
            plan.note(Facts.BRANCHES, rationale.branches());
        }
        return plan.build();
    }

    /** An aggregate with no grouping has a row even for an empty join. */
    private void total(BodyPlanner body, Relation result) {
        SumByKey sum = new SumByKey(plan, List.of(), joins.annotations(joins.annotationColumns()));
        body.into(Destination.of(sum));
        Table sums = sum.finish(plan).table();
        plan.step(
                "",
                List.of(sums),
                List.of(result.table()),
                worker -> {
                    worker.read(sums).forEach(worker.write(result.table()));
                    int owner = SumByKey.buckets(new Page(1, new Column[0]), worker.count(), 1)[0];
                    if (worker.index() == owner && worker.read(sums).rows() == 0) {
                        Page zeros = new Page(result.columns().size());
                        IntStream.range(0, zeros.width())
                                .forEach(index -> zeros.column(index).addNull());
                        zeros.endRows(1);
                        worker.write(result.table()).add(zeros);
                    }
                });
    }

    private boolean fits(Method method) {
        return InnerJoins.fits(
                method,
                joins.with(problem.body().conditions()),
                problem.relations(),
                problem.output());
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
