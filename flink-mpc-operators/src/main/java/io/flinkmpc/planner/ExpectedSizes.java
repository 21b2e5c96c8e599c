package io.flinkmpc.planner;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Works out from the estimates how much a plan's light rounds have to be ready for. */
final class ExpectedSizes {
    /** Tasks are provided for up to four times the rows that a filter is expected to keep. */
    private static final double LEAST_KEPT = 0.25;

    private ExpectedSizes() {}

    static void tell(PlanBuilder plan, JoinProblem problem) {
        List<Estimate> inputs = problem.estimates();
        double groups = problem.grouped() ? problem.workers() : Double.POSITIVE_INFINITY;
        double width = Long.BYTES * (double) problem.annotations().size();
        for (String attribute : problem.output()) {
            Estimate.Values values =
                    inputs.stream()
                            .flatMap(known -> Stream.ofNullable(known.values().get(attribute)))
                            .max(Comparator.comparingDouble(Estimate.Values::distinct))
                            .orElseThrow();
            groups *= values.distinct() > 0 ? values.distinct() : Double.POSITIVE_INFINITY;
            width += values.bytes();
        }
        if (problem.grouped()) {
            plan.expectGroups(groups * width);
        }
        if (inputs.stream().allMatch(Estimate::sized)) {
            double input =
                    inputs.stream()
                            .mapToDouble(one -> one.bytes() / Math.max(LEAST_KEPT, one.kept()))
                            .sum();
            // A join that adds no rows can still make them far wider.
            plan.expectBytes(Math.max(input, Math.min(groups, rowsOfKeyJoin(inputs)) * width));
        }
    }

    /** Those of the largest relation that all filters leave. */
    private static double rowsOfKeyJoin(List<Estimate> inputs) {
        double kept = inputs.stream().mapToDouble(Estimate::kept).reduce(1, RealSum::product);
        return Math.max(LEAST_KEPT, kept)
                * inputs.stream().mapToDouble(one -> one.rows() / one.kept()).max().orElseThrow();
    }
}
