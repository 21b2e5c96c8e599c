package io.flinkmpc.aggregates;

import io.flinkmpc.core.query.Summand;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Doubles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/**
 * (min, +) or (max, +) on DOUBLEs, in which NaN is the largest.
 *
 * <p>An annotation holds the summands of the best finite sum, so that they are added in the order
 * in which they were written: the result is the value of some row. Before them, a byte says which
 * kinds of sum occur, since the best of two sides need not give the best sum: opposite infinities
 * make NaN.
 */
final class FloatingExtreme extends SumExtreme {
    private static final long serialVersionUID = 1L;

    private static final int FINITE = 1;
    private static final int PLUS_INFINITY = 2;
    private static final int MINUS_INFINITY = 4;
    private static final int NAN = 8;

    private static final VarHandle DOUBLES =
            MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

    private final double[] coefficients;
    private final boolean[] constant;
    private final boolean largest;

    FloatingExtreme(List<Summand> summands, boolean largest) {
        this.coefficients =
                summands.stream()
                        .mapToDouble(summand -> summand.coefficient().doubleValue())
                        .toArray();
        this.constant = new boolean[summands.size()];
        for (int position = 0; position < constant.length; position++) {
            constant[position] = summands.get(position).factors().isEmpty();
        }
        this.largest = largest;
    }

    /** Adding -0.0 changes nothing, not even the sign of a zero. */
    @Override
    public void one(Cell target) {
        target.resize(1 + Double.BYTES * coefficients.length)[0] = FINITE;
        for (int position = 0; position < coefficients.length; position++) {
            set(target, position, -0.0);
        }
    }

    @Override
    void lift(Cell value, Factor factor, Cell target) {
        double summand = coefficients[factor.position()] * Doubles.nearest(value, factor.type());
        one(target);
        if (Double.isFinite(summand)) {
            set(target, factor.position(), summand);
        } else if (Double.isNaN(summand)) {
            target.bytes()[0] = NAN;
        } else {
            target.bytes()[0] = (byte) (summand > 0 ? PLUS_INFINITY : MINUS_INFINITY);
        }
    }

    @Override
    boolean add(Cell best, Cell candidate) {
        int known = kinds(best);
        int all = known | kinds(candidate);
        boolean better =
                has(kinds(candidate), FINITE) && (!has(known, FINITE) || beats(candidate, best));
        if (better) {
            best.set(candidate);
        }
        best.bytes()[0] = (byte) all;
        return better || all != known;
    }

    /** Equal sums are ordered by their summands, so that the order of arrival does not matter. */
    private boolean beats(Cell candidate, Cell best) {
        int comparison = Double.compare(total(candidate), total(best));
        for (int position = 0; comparison == 0 && position < coefficients.length; position++) {
            comparison = Double.compare(get(candidate, position), get(best, position));
        }
        return largest ? comparison > 0 : comparison < 0;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        int left = kinds(product);
        int right = kinds(factor);
        product.bytes()[0] = (byte) (kindsOfSum(left, right) | kindsOfSum(right, left));
        for (int position = 0; position < coefficients.length; position++) {
            set(product, position, get(product, position) + get(factor, position));
        }
    }

    /** Half of the symmetric table of which kinds of sum two kinds of summand make. */
    private static int kindsOfSum(int left, int right) {
        boolean opposite = has(left, PLUS_INFINITY) && has(right, MINUS_INFINITY);
        return (has(right, FINITE) ? left : left & (right | NAN)) | (opposite ? NAN : 0);
    }

    @Override
    Number finish(Cell annotation) {
        for (int position = 0; position < coefficients.length; position++) {
            if (constant[position]) {
                set(annotation, position, coefficients[position]);
            }
        }
        int kinds = kinds(annotation);
        if (kinds == NAN || (largest && has(kinds, NAN))) {
            return Double.NaN;
        }
        double winning = largest ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
        if (has(kinds, largest ? PLUS_INFINITY : MINUS_INFINITY)) {
            return winning;
        }
        return has(kinds, FINITE) ? total(annotation) : -winning;
    }

    private double total(Cell annotation) {
        double total = -0.0;
        for (int position = 0; position < coefficients.length; position++) {
            total += get(annotation, position);
        }
        return total;
    }

    private static int kinds(Cell annotation) {
        return annotation.bytes()[0];
    }

    private static boolean has(int kinds, int kind) {
        return (kinds & kind) != 0;
    }

    private static double get(Cell annotation, int position) {
        return (double) DOUBLES.get(annotation.bytes(), 1 + Double.BYTES * position);
    }

    private static void set(Cell annotation, int position, double summand) {
        DOUBLES.set(annotation.bytes(), 1 + Double.BYTES * position, summand);
    }
}
