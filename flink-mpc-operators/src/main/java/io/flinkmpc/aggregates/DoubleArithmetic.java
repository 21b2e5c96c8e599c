package io.flinkmpc.aggregates;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Doubles;

/** The built-in semirings over DOUBLE, without boxing. */
final class DoubleArithmetic extends Arithmetic {
    private static final long serialVersionUID = 1L;

    enum Operations {
        SUM_PRODUCT,
        MIN_PLUS,
        MAX_PLUS,
        MAX_TIMES
    }

    private final Operations operations;

    DoubleArithmetic(Operations operations) {
        this.operations = operations;
    }

    @Override
    public void one(Cell target) {
        Doubles.write(productAdds() ? 0 : 1, target);
    }

    /** A zero becomes NULL, which absorbs an infinity where floating point would give NaN. */
    @Override
    void lift(Cell value, Factor factor, Cell target) {
        double number = Doubles.nearest(value, factor.type());
        if (operations == Operations.MAX_TIMES && number < 0) {
            throw new QueryException("max-times needs annotations of 0 or more, not " + number);
        }
        boolean zero =
                switch (operations) {
                    case SUM_PRODUCT -> false;
                    case MIN_PLUS -> number == Double.POSITIVE_INFINITY;
                    case MAX_PLUS -> number == Double.NEGATIVE_INFINITY;
                    case MAX_TIMES -> number == 0;
                };
        if (zero) {
            target.setNull();
        } else {
            Doubles.write(number, target);
        }
    }

    @Override
    boolean add(Cell sum, Cell term) {
        double left = Doubles.read(sum);
        double right = Doubles.read(term);
        Doubles.write(
                switch (operations) {
                    case SUM_PRODUCT -> left + right;
                    case MIN_PLUS -> Math.min(left, right);
                    case MAX_PLUS, MAX_TIMES -> Math.max(left, right);
                },
                sum);
        return true;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        double left = Doubles.read(product);
        double right = Doubles.read(factor);
        Doubles.write(productAdds() ? left + right : left * right, product);
    }

    private boolean productAdds() {
        return operations == Operations.MIN_PLUS || operations == Operations.MAX_PLUS;
    }
}
