package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Column;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * An {@link Amount} as a sum of {@code long}s, which can be added in any order. Where the query
 * rounds, these only approximate its values: two results whose sums are within the {@link #slack}
 * of one another may come in either order.
 */
final class FixedPoint {
    /** The slack of a key that says nothing about the order. */
    static final long UNBOUNDED = Long.MAX_VALUE;

    /** The bits of a floating sum that are kept. */
    private static final int BITS = 60;

    /** The roundings of {@link #of(Addend, Column, int)}, each to the bits of a double. */
    private static final int OWN_ROUNDINGS = 3;

    /** With factors in this range, what a subnormal number loses is within the slack. */
    private static final double LARGEST_FACTOR = 0x1p40;

    private static final int FLOAT_MANTISSA = 24;
    private static final int LEAST_FLOAT_EXPONENT = -60;
    private static final int LEAST_DOUBLE_EXPONENT = -900;

    private final Function<Amount.Quantity, Extent> extents;
    private final List<Amount.Quantity> operands = new ArrayList<>();
    private final List<BigDecimal> factors = new ArrayList<>();
    private BigDecimal magnitude = BigDecimal.ZERO;
    private boolean mayOverflow;
    private boolean hasOddFactor;
    private int mantissa = Integer.MAX_VALUE;
    private int grain = Extent.ANY_GRAIN;
    private int roundings;
    private int exponent;
    private long slack;

    /** An operand with what its word is multiplied by: a whole factor, or else a real one. */
    record Addend(Amount.Quantity operand, boolean negative, long whole, double real) {}

    private record Span(BigDecimal least, BigDecimal most) {
        BigDecimal magnitude() {
            return least.abs().max(most.abs());
        }
    }

    FixedPoint(Amount amount, Function<Amount.Quantity, Extent> extents) {
        this.extents = extents;
        flatten(amount, BigDecimal.ONE);
        if (!mayOverflow && isFloating()) {
            boundRounding();
        } else if (mayOverflow
                || magnitude.movePointRight(scale()).toBigInteger().bitLength() > 63) {
            slack = UNBOUNDED;
        }
    }

    /** {@link #UNBOUNDED} if some result may overflow, and so come anywhere. */
    long slack() {
        return slack;
    }

    List<Addend> addends() {
        List<Addend> addends = new ArrayList<>();
        for (int index = 0; index < operands.size(); index++) {
            BigDecimal factor = factors.get(index);
            addends.add(
                    new Addend(
                            operands.get(index),
                            factor.signum() < 0,
                            factor.movePointRight(scale()).longValue(),
                            factor.doubleValue()));
        }
        return addends;
    }

    /** What a finite value adds to the sum. */
    long of(Addend addend, Column column, int row) {
        if (!isFloating()) {
            return addend.whole() * column.word(row);
        }
        double value = addend.operand().floating() ? column.real(row) : (double) column.word(row);
        return Math.round(Math.scalb(value, BITS - exponent) * addend.real());
    }

    private boolean isFloating() {
        return roundings > 0;
    }

    private int scale() {
        return factors.stream().mapToInt(BigDecimal::scale).max().orElseThrow();
    }

    /** Collects the operands, each with the product of the factors above it. */
    private Span flatten(Amount amount, BigDecimal above) {
        if (amount instanceof Amount.Plus plus) {
            Span left = flatten(plus.left(), above);
            Span right = flatten(plus.right(), above);
            return computed(
                    new Span(left.least.add(right.least), left.most.add(right.most)),
                    plus.precision(),
                    above);
        }
        if (amount instanceof Amount.Scaled times) {
            BigDecimal factor = times.factor();
            hasOddFactor |= !isDouble(factor);
            Span inner = flatten(times.amount(), above.multiply(factor));
            BigDecimal one = inner.least.multiply(factor);
            BigDecimal other = inner.most.multiply(factor);
            return computed(new Span(one.min(other), one.max(other)), times.precision(), above);
        }
        if (amount instanceof Amount.Literal constant) {
            // It adds the same to every result, but takes part in their rounding.
            BigDecimal term = constant.value().multiply(above);
            magnitude = magnitude.add(term.abs());
            hasOddFactor |= !isDouble(constant.value()) || !isDouble(term);
            grain = Math.min(grain, Extent.grainOf(term.doubleValue()));
            return new Span(constant.value(), constant.value());
        }
        Amount.Quantity operand = (Amount.Quantity) amount;
        Extent extent = extents.apply(operand);
        Span values = new Span(extent.least(), extent.most());
        operands.add(operand);
        factors.add(above.scaleByPowerOfTen(-operand.scale()));
        magnitude = magnitude.add(values.magnitude().multiply(above.abs()));
        mayOverflow |= extent.exceedsWord();
        hasOddFactor |= operand.scale() != 0 || !isDouble(above);
        mayOverflow |= operand.floating() && isExtreme(above);
        return values;
    }

    private Span computed(Span result, Amount.Precision precision, BigDecimal above) {
        mayOverflow |= result.magnitude().compareTo(precision.most()) > 0;
        if (precision.mantissa() > 0) {
            // Both operands may be converted, and then the result is rounded.
            roundings += 3;
            mantissa = Math.min(mantissa, precision.mantissa());
            mayOverflow |= isExtreme(above);
        }
        return result;
    }

    /** Nothing is rounded if all terms are multiples of one unit, and their sum has few units. */
    private void boundRounding() {
        double largest = magnitude.doubleValue();
        int least = mantissa <= FLOAT_MANTISSA ? LEAST_FLOAT_EXPONENT : LEAST_DOUBLE_EXPONENT;
        exponent = Math.max(least, Math.getExponent(largest) + 1);
        for (int index = 0; index < operands.size(); index++) {
            int ofFactor = Extent.grainOf(factors.get(index).doubleValue());
            grain = Math.min(grain, extents.apply(operands.get(index)).grain() + ofFactor);
        }
        if (Double.isInfinite(largest)) {
            slack = UNBOUNDED;
        } else if (hasOddFactor || exponent > grain + mantissa) {
            long error =
                    ((long) (roundings + OWN_ROUNDINGS) << (BITS - mantissa)) + operands.size();
            slack = 2 * error;
        }
    }

    private static boolean isDouble(BigDecimal factor) {
        double nearest = factor.doubleValue();
        return Double.isFinite(nearest) && new BigDecimal(nearest).compareTo(factor) == 0;
    }

    private static boolean isExtreme(BigDecimal factor) {
        double size = Math.abs(factor.doubleValue());
        return size > LARGEST_FACTOR || size < 1 / LARGEST_FACTOR;
    }
}
