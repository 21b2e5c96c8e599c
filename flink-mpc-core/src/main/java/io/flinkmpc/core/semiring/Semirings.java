package io.flinkmpc.core.semiring;

import java.math.BigDecimal;

/** The built-in semirings. Each method always returns an equal value, also across serialization. */
public final class Semirings {

    private Semirings() {}

    /** Counts results: {@link #sumProductLong()} with every tuple annotated by one. */
    public static Semiring<Long> counting() {
        return new LongSumProduct("counting");
    }

    /** (+, ×) over BIGINT; an overflow throws {@link ArithmeticException}. */
    public static Semiring<Long> sumProductLong() {
        return new LongSumProduct("sum-product");
    }

    /** (+, ×) over DOUBLE; rounding depends on the order of the operations. */
    public static Semiring<Double> sumProductDouble() {
        return DoubleSemiring.SUM_PRODUCT;
    }

    /** (+, ×) over DECIMAL, exact. */
    public static Semiring<BigDecimal> sumProductDecimal() {
        return new DecimalSumProduct();
    }

    /** (min, +): the cheapest result. Zero is positive infinity. */
    public static Semiring<Double> minPlus() {
        return DoubleSemiring.MIN_PLUS;
    }

    /** (max, +): the dearest result. Zero is negative infinity. */
    public static Semiring<Double> maxPlus() {
        return DoubleSemiring.MAX_PLUS;
    }

    /** (max, ×): the likeliest result. A negative annotation breaks the laws and is refused. */
    public static Semiring<Double> maxTimes() {
        return DoubleSemiring.MAX_TIMES;
    }

    /** (or, and): whether any result has only true tuples. */
    public static Semiring<Boolean> bool() {
        return new OrAnd();
    }

    private record LongSumProduct(String name) implements Semiring<Long> {
        @Override
        public Long zero() {
            return 0L;
        }

        @Override
        public Long one() {
            return 1L;
        }

        @Override
        public Long plus(Long left, Long right) {
            return Math.addExact(left, right);
        }

        @Override
        public Long times(Long left, Long right) {
            return Math.multiplyExact(left, right);
        }
    }

    private record DecimalSumProduct() implements Semiring<BigDecimal> {
        @Override
        public BigDecimal zero() {
            return BigDecimal.ZERO;
        }

        @Override
        public BigDecimal one() {
            return BigDecimal.ONE;
        }

        @Override
        public BigDecimal plus(BigDecimal left, BigDecimal right) {
            return left.add(right);
        }

        @Override
        public BigDecimal times(BigDecimal left, BigDecimal right) {
            return left.multiply(right);
        }
    }

    private record OrAnd() implements Semiring<Boolean> {
        @Override
        public Boolean zero() {
            return false;
        }

        @Override
        public Boolean one() {
            return true;
        }

        @Override
        public Boolean plus(Boolean left, Boolean right) {
            return left || right;
        }

        @Override
        public Boolean times(Boolean left, Boolean right) {
            return left && right;
        }
    }
}
