package io.flinkmpc.core.bounds;

import io.flinkmpc.core.hypergraph.Hypergraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NoFeasibleSolutionException;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;

/** Linear programs over a weight for each edge: fractional covers and packings. */
final class EdgeProgram {

    private EdgeProgram() {}

    /** The least cost of a fractional edge cover, found as the value of the dual program. */
    static double cheapestCover(Hypergraph graph, double[] costs) {
        List<List<Integer>> holders =
                graph.attributes().stream().map(graph::edgesWith).distinct().toList();
        if (holders.isEmpty()) {
            return 0;
        }
        List<LinearConstraint> constraints = new ArrayList<>();
        for (int edge = 0; edge < graph.size(); edge++) {
            double[] row = new double[holders.size()];
            for (int attribute = 0; attribute < row.length; attribute++) {
                row[attribute] = holders.get(attribute).contains(edge) ? 1 : 0;
            }
            constraints.add(new LinearConstraint(row, Relationship.LEQ, costs[edge]));
        }
        double[] ones = new double[holders.size()];
        Arrays.fill(ones, 1);
        return maximise(ones, constraints).getValue();
    }

    /**
     * The edge packing u of the residual query that saturates the fixed attributes and maximises
     * (offset + u · gains) / Σu; none if they cannot be saturated. Scaling by t = 1/Σu, the last
     * variable, makes the ratio linear (Charnes and Cooper).
     */
    static Optional<double[]> bestPacking(
            Hypergraph graph, Set<String> fixed, double[] gains, double offset) {
        int scale = graph.size();
        Set<LinearConstraint> constraints = new LinkedHashSet<>();
        double[] total = new double[scale + 1];
        for (int edge = 0; edge < scale; edge++) {
            total[edge] = 1;
            if (fixed.containsAll(graph.edge(edge))) {
                constraints.add(atMost(edge, 0, scale + 1));
            }
        }
        constraints.add(new LinearConstraint(total, Relationship.EQ, 1));
        constraints.add(atMost(scale, 1, scale + 1));
        for (String attribute : graph.attributes()) {
            int sign = fixed.contains(attribute) ? -1 : 1;
            double[] row = new double[scale + 1];
            graph.edgesWith(attribute).forEach(edge -> row[edge] = sign);
            row[scale] = -sign;
            constraints.add(new LinearConstraint(row, Relationship.LEQ, 0));
        }
        double[] objective = Arrays.copyOf(gains, scale + 1);
        objective[scale] = offset;
        try {
            double[] scaled = maximise(objective, constraints).getPoint();
            return Optional.of(
                    Arrays.stream(scaled, 0, scale).map(part -> part / scaled[scale]).toArray());
        } catch (NoFeasibleSolutionException e) {
            return Optional.empty();
        }
    }

    private static LinearConstraint atMost(int variable, double limit, int variables) {
        double[] row = new double[variables];
        row[variable] = 1;
        return new LinearConstraint(row, Relationship.LEQ, limit);
    }

    private static PointValuePair maximise(double[] gains, Collection<LinearConstraint> rows) {
        return new SimplexSolver()
                .optimize(
                        new LinearObjectiveFunction(gains, 0),
                        new LinearConstraintSet(rows),
                        GoalType.MAXIMIZE,
                        new NonNegativeConstraint(true),
                        PivotSelectionRule.BLAND);
    }
}
