package io.flinkmpc.core.shares;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;

/**
 * The linear program of Beame, Koutris and Suciu over the logarithms of the shares. Its last
 * variable is the saving: the logarithm of the largest size over the largest load.
 */
final class ShareProgram {

    /** The reward for cutting any relation, so that workers the largest cannot use are not idle. */
    private static final double TIE_BREAK = 1e-6;

    private ShareProgram() {}

    static double[] solve(List<int[]> relations, double[] sizes, double[] limits, int workers) {
        int saving = limits.length;
        double largest = Arrays.stream(sizes).max().orElse(0);
        double[] objective = new double[saving + 1];
        List<LinearConstraint> constraints = new ArrayList<>();
        for (int relation = 0; relation < sizes.length; relation++) {
            if (sizes[relation] > 0) {
                double[] row = new double[saving + 1];
                for (int dimension : relations.get(relation)) {
                    row[dimension] = -1;
                    objective[dimension] += TIE_BREAK;
                }
                row[saving] = 1;
                objective[saving] = 1;
                constraints.add(atMostLogOf(row, largest / sizes[relation]));
            }
        }
        double[] all = new double[saving + 1];
        for (int dimension = 0; dimension < saving; dimension++) {
            all[dimension] = 1;
            if (limits[dimension] < workers) {
                double[] row = new double[saving + 1];
                row[dimension] = 1;
                constraints.add(atMostLogOf(row, Math.max(1, limits[dimension])));
            }
        }
        constraints.add(atMostLogOf(all, workers));
        PointValuePair optimum =
                new SimplexSolver(1e-9)
                        .optimize(
                                new LinearObjectiveFunction(objective, 0),
                                new LinearConstraintSet(constraints),
                                GoalType.MAXIMIZE,
                                new NonNegativeConstraint(true),
                                PivotSelectionRule.BLAND);
        return Arrays.stream(optimum.getPoint(), 0, saving)
                .map(exponent -> StrictMath.exp(Math.max(0, exponent)))
                .toArray();
    }

    private static LinearConstraint atMostLogOf(double[] row, double value) {
        return new LinearConstraint(row, Relationship.LEQ, StrictMath.log(value));
    }
}
