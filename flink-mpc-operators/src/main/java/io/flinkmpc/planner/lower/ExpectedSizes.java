package io.flinkmpc.planner.lower;

import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Works out from the estimates how many bytes a plan's light rounds have to be ready for. */
final class ExpectedSizes {
    private ExpectedSizes() {}

    static void tell(PlanBuilder builder, PhysicalPlan plan) {
        List<Estimate> inputs = plan.estimates();
        double groups = plan.grouped() ? plan.workers() : Double.POSITIVE_INFINITY;
        double width = Long.BYTES * (double) plan.annotations().size();
        for (String attribute : plan.root().attributes()) {
            Estimate.Values values =
                    inputs.stream()
                            .flatMap(known -> Stream.ofNullable(known.values().get(attribute)))
                            .max(Comparator.comparingDouble(Estimate.Values::distinct))
                            .orElseThrow();
            groups *= values.distinct() > 0 ? values.distinct() : Double.POSITIVE_INFINITY;
            width += values.bytes();
        }
        if (plan.grouped()) {
            builder.expectGroups(groups * width);
        }
        double bytes = 0;
        double largest = 0;
        double selectivity = 1;
        double[] left = new double[inputs.size()];
        Arrays.fill(left, 1);
        boolean filtered = false;
        for (PlanNode node : plan.nodes()) {
            filtered |=
                    node.operator() instanceof Matching.RuntimeFilter
                            || node.operator() instanceof Join.InScan;
            if (node.operator() instanceof Matching.RuntimeFilter filter) {
                left[((Basic.Scan) node.input().operator()).input()] = filter.selectivity();
            }
        }
        for (int index = 0; index < left.length; index++) {
            Estimate input = inputs.get(index);
            bytes +=
                    input.bytes()
                            / Math.max(Tuning.MIN_SELECTIVITY, input.selectivity())
                            * Math.max(Tuning.MIN_FILTER_SELECTIVITY, left[index]);
            largest = Math.max(largest, input.rows() / input.selectivity());
            selectivity *= input.selectivity();
        }
        if (inputs.stream().allMatch(Estimate::sized)) {
            // A join that adds no rows to the largest relation can still make them far wider.
            double rows = Math.max(Tuning.MIN_SELECTIVITY, selectivity) * largest;
            builder.expectBytes(
                    Math.max(bytes, Math.min(groups, rows) * width), filtered || selectivity < 1);
        }
    }
}
