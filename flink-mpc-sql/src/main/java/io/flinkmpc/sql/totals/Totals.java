package io.flinkmpc.sql.totals;

import io.flinkmpc.sql.rows.CheckedSum;
import org.apache.flink.annotation.Internal;

/** Running totals, each a count and a value of 128 bits, in an array that workers can send. */
@Internal
public final class Totals {
    private static final int COUNT = 0;
    private static final int LOW = 1;
    private static final int HIGH = 2;
    private static final int WORDS = 3;

    private final long[] words;

    Totals(int size) {
        this(new long[WORDS * size]);
    }

    Totals(long[] words) {
        this.words = words;
    }

    long[] words() {
        return words;
    }

    public void count(int total, long count) {
        words[WORDS * total + COUNT] += count;
    }

    /**
     * Adds fewer than 2^31 integers.
     *
     * @param sum their sum, which may have wrapped
     * @param upper the sum of their upper 32 bits, which cannot have
     */
    public void addIntegers(int total, long count, long sum, long upper) {
        add(total, upper >> Integer.SIZE, upper << Integer.SIZE);
        add(total, 0, sum - (upper << Integer.SIZE));
        count(total, count);
    }

    public void addDoubles(int total, long count, double sum) {
        words[WORDS * total + LOW] = Double.doubleToRawLongBits(real(total) + sum);
        count(total, count);
    }

    public void min(int total, long count, long least) {
        if (count > 0 && (countOf(total) == 0 || least < low(total))) {
            set(total, least);
        }
        count(total, count);
    }

    public void max(int total, long count, long most) {
        if (count > 0 && (countOf(total) == 0 || most > low(total))) {
            set(total, most);
        }
        count(total, count);
    }

    /** Adds what another worker has. */
    void merge(int total, Total kind, Totals other) {
        long count = other.countOf(total);
        switch (kind) {
            case COUNT, INTEGER_SUM -> {
                add(total, other.words[WORDS * total + HIGH], other.low(total));
                count(total, count);
            }
            case DOUBLE_SUM -> addDoubles(total, count, other.real(total));
            case MIN -> min(total, count, other.low(total));
            case MAX -> max(total, count, other.low(total));
        }
    }

    long countOf(int total) {
        return words[WORDS * total + COUNT];
    }

    double real(int total) {
        return Double.longBitsToDouble(low(total));
    }

    /** The value of an integer total; an error if it does not fit a type of that many bits. */
    long integer(int total, int bits) {
        return CheckedSum.narrow(low(total), words[WORDS * total + HIGH] != low(total) >> 63, bits);
    }

    private long low(int total) {
        return words[WORDS * total + LOW];
    }

    private void set(int total, long value) {
        words[WORDS * total + LOW] = value;
        words[WORDS * total + HIGH] = value >> 63;
    }

    private void add(int total, long high, long low) {
        long sum = low(total) + low;
        words[WORDS * total + HIGH] += high + (Long.compareUnsigned(sum, low) < 0 ? 1 : 0);
        words[WORDS * total + LOW] = sum;
    }
}
