package io.flinkmpc.aggregates;

import io.flinkmpc.core.semiring.Semiring;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import java.util.Objects;

/**
 * A user's semiring, which works on Java objects.
 *
 * @param <T> the type of its elements
 */
final class UserArithmetic<T> extends Arithmetic {
    private static final long serialVersionUID = 1L;

    private final Semiring<T> semiring;
    private final JavaValues values;
    private final Cell one = new Cell();

    UserArithmetic(Semiring<T> semiring, JavaValues values) {
        this.semiring = semiring;
        this.values = values;
        values.write(semiring.one(), one);
    }

    @Override
    public void one(Cell target) {
        target.set(one);
    }

    @Override
    void lift(Cell value, Factor factor, Cell target) {
        target.set(value);
    }

    @Override
    boolean add(Cell sum, Cell term) {
        values.write(semiring.plus(read(sum), read(term)), sum);
        return true;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        values.write(semiring.times(read(product), read(factor)), product);
    }

    @SuppressWarnings("unchecked") // The cells hold values of the semiring's declared type.
    private T read(Cell cell) {
        return (T) Objects.requireNonNull(values.read(cell));
    }
}
