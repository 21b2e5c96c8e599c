package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/** Plans a whole query: its scans, its body, and what its head asks for on top of that. */
@Internal
public final class Optimizer {
    private Optimizer() {}

    /** Takes the algorithm for the inner joins that it fits, or null to choose by cost. */
    public static PhysicalPlan optimize(JoinProblem problem, @Nullable Method forced) {
        Settings settings =
                new Settings(
                        problem.workers(),
                        problem.grouped(),
                        forced,
                        problem.job(),
                        new ScanOrder(problem.job(), problem.estimates()));
        List<Subplan> scans = new ArrayList<>();
        for (Estimate known : problem.estimates()) {
            Basic.Scan scan = new Basic.Scan(scans.size(), known);
            scans.add(Subplan.scan(scan, problem.relations().get(scan.input()), settings));
        }
        List<String> output = problem.output();
        Ranking ranking = problem.ranking();
        boolean isTotal = output.isEmpty() && !problem.annotations().isEmpty();
        Target target = new Target(output, isTotal, forced == null ? ranking : null);
        Subplan root =
                new BodyPlanner(
                                RuntimeFilters.over(scans, problem.body(), settings),
                                problem.body(),
                                output)
                        .plan(target);
        if (isTotal) {
            root = root.aggregated(new Aggregation.Total(), output);
        } else if (ranking != null && !(root.node().operator() instanceof Basic.TopK)) {
            root =
                    root.then(
                            new Basic.TopK(
                                    ranking, forced == null ? "" : "the algorithm is given"));
        }
        List<PlanNode> nodes = new ArrayList<>(root.node().nodes());
        Collections.reverse(nodes);
        return new PhysicalPlan(
                List.copyOf(nodes),
                problem.grouped(),
                problem.annotations(),
                problem.workers(),
                forced);
    }
}
