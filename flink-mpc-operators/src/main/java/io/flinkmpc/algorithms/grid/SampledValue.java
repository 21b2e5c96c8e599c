package io.flinkmpc.algorithms.grid;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.Arrays;

/**
 * What the samples say of one value of a dimension.
 *
 * @param weight its results, or 0 where tuples have no weights
 * @param degrees its tuples in each holder
 * @param draws how many of those were drawn
 */
record SampledValue(double weight, double[] degrees, double[] draws) {
    /** The columns that follow the value itself. */
    static int width(Dimension dimension) {
        return 1 + 2 * dimension.holders().size();
    }

    /** What each tuple of a relation's sample adds to these columns. */
    static Column[] terms(Dimension dimension, int relation, Sample sample) {
        int holder = dimension.holders().indexOf(relation);
        Column[] terms = new Column[width(dimension)];
        Arrays.fill(terms, Column.repeat(0, sample.tuples().rows()));
        terms[0] = sample.weights();
        terms[1 + holder] = sample.counts();
        terms[1 + dimension.holders().size() + holder] = RealSum.ones(sample.tuples().rows());
        return terms;
    }

    static SampledValue read(Dimension dimension, Page values, int row) {
        double[] all = values.reals(row, dimension.key().size());
        int holders = dimension.holders().size();
        return new SampledValue(
                all[0],
                Arrays.copyOfRange(all, 1, 1 + holders),
                Arrays.copyOfRange(all, 1 + holders, all.length));
    }

    double input() {
        double sum = 0;
        for (double degree : degrees) {
            sum += degree;
        }
        return sum;
    }

    /** Its weight; or else the product of its degrees, where two holders were seen to repeat it. */
    double output() {
        if (weight > 0) {
            return weight;
        }
        double product = 1;
        int repeating = 0;
        for (int holder = 0; holder < degrees.length; holder++) {
            if (draws[holder] > 1) {
                product = RealSum.product(product, degrees[holder]);
                repeating++;
            }
        }
        return input() / degrees.length + (repeating > 1 ? product : 0);
    }

    /** An unbiased estimate of the square of a degree, from the pairs that were drawn. */
    double squaredDegree(int holder) {
        double degree = degrees[holder];
        return degree == 0 ? 0 : degree + degree * degree * (1 - 1 / draws[holder]);
    }

    /** A degree as far as repeated draws show it. The largest of many is partly chance. */
    double provenDegree(int holder) {
        double drawn = draws[holder];
        return drawn < 2 ? drawn : Math.max(drawn, degrees[holder] * (1 - 1 / Math.sqrt(drawn)));
    }
}
