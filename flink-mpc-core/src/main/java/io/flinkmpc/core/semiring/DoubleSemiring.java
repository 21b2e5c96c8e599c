package io.flinkmpc.core.semiring;

import io.flinkmpc.core.query.QueryException;

/** The built-in semirings over DOUBLE. */
enum DoubleSemiring implements Semiring<Double> {
    SUM_PRODUCT(0, 1),
    MIN_PLUS(Double.POSITIVE_INFINITY, 0),
    MAX_PLUS(Double.NEGATIVE_INFINITY, 0),
    MAX_TIMES(0, 1);

    private final double zero;
    private final double one;

    DoubleSemiring(double zero, double one) {
        this.zero = zero;
        this.one = one;
    }

    @Override
    public Double zero() {
        return zero;
    }

    @Override
    public Double one() {
        return one;
    }

    @Override
    public Double plus(Double left, Double right) {
        return switch (this) {
            case SUM_PRODUCT -> left + right;
            case MIN_PLUS -> Math.min(left, right);
            case MAX_PLUS -> Math.max(left, right);
            case MAX_TIMES -> Math.max(notNegative(left), notNegative(right));
        };
    }

    @Override
    public Double times(Double left, Double right) {
        // Zero must win over an infinity, where floating point would give NaN.
        boolean absorbed = left == zero || right == zero;
        return switch (this) {
            case SUM_PRODUCT -> left * right;
            case MIN_PLUS, MAX_PLUS -> absorbed ? zero : left + right;
            case MAX_TIMES -> {
                double product = notNegative(left) * notNegative(right);
                yield absorbed ? zero : product;
            }
        };
    }

    private static double notNegative(double value) {
        if (value < 0) {
            throw new QueryException("max-times needs annotations of 0 or more, not " + value);
        }
        return value;
    }
}
