package io.flinkmpc.local.grouping;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import org.apache.flink.annotation.Internal;

/** Sums and products of doubles that are never NULL, for counts and planning weights. */
@Internal
public enum RealSum implements Annotation {
    INSTANCE;

    /** Weights stop growing here, so that no product of two is infinite. */
    public static final double LIMIT = 1e150;

    /** The product of two weights, saturating. */
    public static double product(double left, double right) {
        return Math.min(LIMIT, left * right);
    }

    /** The sum of a column. */
    public static double total(Column column) {
        double total = 0;
        for (int row = 0; row < column.size(); row++) {
            total += column.real(row);
        }
        return total;
    }

    /** A column of ones. */
    public static Column ones(int rows) {
        return Column.repeat(Double.doubleToRawLongBits(1), rows);
    }

    @Override
    public void plus(Column into, int row, Column from, int fromRow) {
        into.setReal(row, into.real(row) + from.real(fromRow));
    }

    @Override
    public void times(Column into, int row, Column from, int fromRow) {
        into.setReal(row, product(into.real(row), from.real(fromRow)));
    }
}
