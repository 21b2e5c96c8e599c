package io.flinkmpc.aggregates;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.values.Cell;
import org.apache.flink.annotation.Internal;

/**
 * A semiring on encoded values, which also knows how to make them from an input's columns.
 * Subclasses never see NULL. An instance has scratch space, and serves one thread.
 */
@Internal
public abstract class Arithmetic implements Annotation {
    private static final long serialVersionUID = 1L;

    private final Cell left = new Cell();
    private final Cell right = new Cell();

    /** Writes the annotation of a tuple that has no factor to give. */
    public abstract void one(Cell target);

    /** Writes an input's value as an element of the semiring. */
    abstract void lift(Cell value, Factor factor, Cell target);

    /** Whether a factor's values, NULL among them, already are elements of the semiring. */
    public boolean takesAsItIs(Factor factor) {
        return false;
    }

    /** Adds to {@code sum}; may return false if that left it as it was. */
    abstract boolean add(Cell sum, Cell term);

    abstract void multiply(Cell product, Cell factor);

    /** Multiplies a tuple's annotation by one of its values. */
    public final void multiplyByValue(Cell product, Cell value, Factor factor) {
        if (value.isNull() != (factor.use() == Factor.Use.ABSENCE)) {
            product.setNull();
        } else if (!product.isNull() && factor.use() == Factor.Use.VALUE) {
            lift(value, factor, right);
            if (right.isNull()) {
                product.setNull();
            } else {
                multiply(product, right);
            }
        }
    }

    @Override
    public void plus(Column into, int row, Column from, int fromRow) {
        if (from.isNull(fromRow)) {
            return;
        }
        if (into.isNull(row)) {
            into.set(row, from, fromRow);
        } else if (add(left.load(into, row), right.load(from, fromRow))) {
            left.store(into, row);
        }
    }

    @Override
    public void times(Column into, int row, Column from, int fromRow) {
        if (from.isNull(fromRow)) {
            into.setNull(row);
        } else if (!into.isNull(row)) {
            multiply(left.load(into, row), right.load(from, fromRow));
            left.store(into, row);
        }
    }
}
