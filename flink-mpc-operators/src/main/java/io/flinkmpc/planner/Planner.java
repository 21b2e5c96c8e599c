package io.flinkmpc.planner;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.optimize.Optimizer;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.planner.plan.PhysicalPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Turns a query into its physical plan, which depends on nothing but the problem. */
@Internal
public final class Planner {
    private static final String AUTO = "auto";

    private Planner() {}

    /**
     * Plans a query.
     *
     * @throws QueryException if the algorithm does not fit it, naming those that do
     */
    public static PhysicalPlan plan(JoinProblem problem) {
        return Optimizer.optimize(
                problem, problem.algorithm().equals(AUTO) ? null : forced(problem));
    }

    /** The names of the algorithms that fit a query, whichever one the problem names. */
    public static List<String> fitting(JoinProblem problem) {
        Stream<Method> methods = Arrays.stream(Method.values()).filter(own -> fits(own, problem));
        return Stream.concat(Stream.of(AUTO), methods.map(Method::label)).toList();
    }

    private static boolean fits(Method method, JoinProblem problem) {
        return method.fits(
                problem.relations(),
                problem.body().conditions(),
                problem.output(),
                problem.grouped());
    }

    private static Method forced(JoinProblem problem) {
        Method method =
                Method.valueOf(problem.algorithm().toUpperCase(Locale.ROOT).replace('-', '_'));
        if (!fits(method, problem)) {
            Hypergraph graph = Hypergraph.of(problem.relations());
            throw new QueryException(
                    "The algorithm %s needs %s, and this query is %s with %s %s. These fit: %s"
                            .formatted(
                                    method.label(),
                                    method.needs(),
                                    graph.queryClass().label(),
                                    graph.size(),
                                    graph.size() == 1 ? "relation" : "relations",
                                    String.join(", ", fitting(problem))));
        }
        return method;
    }
}
