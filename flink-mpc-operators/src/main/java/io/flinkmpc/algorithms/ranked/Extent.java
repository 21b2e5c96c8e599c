package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** What the values of one operand of a sum are like. */
final class Extent {
    /** The columns of {@link #writeTo}, the first of which is the operand's column. */
    static final int WIDTH = 6;

    /** The grain of zero, which is a multiple of everything. */
    static final int ANY_GRAIN = 1 << 20;

    private static final int FRACTION_BITS = 52;

    private final Amount.Quantity operand;
    private final Set<Magnitude> magnitudes = EnumSet.noneOf(Magnitude.class);

    /** The bounds of the finite values, as words in signed order. */
    private long least = Long.MAX_VALUE;

    private long most = Long.MIN_VALUE;
    private int grain = ANY_GRAIN;
    private boolean exceedsWord;

    Extent(Amount.Quantity operand) {
        this.operand = operand;
    }

    /** The exponent of the largest power of 2 that divides a finite number. */
    static int grainOf(double value) {
        if (value == 0) {
            return ANY_GRAIN;
        }
        int lowest = Math.max(Math.getExponent(value), Double.MIN_EXPONENT) - FRACTION_BITS;
        long fraction = Double.doubleToRawLongBits(value) | 1L << FRACTION_BITS;
        return lowest + Long.numberOfTrailingZeros(fraction);
    }

    void add(Column column, int rows) {
        for (int row = 0; row < rows; row++) {
            Magnitude magnitude = Magnitude.of(operand, column, row);
            magnitudes.add(magnitude);
            if (column.isBytes(row)) {
                exceedsWord = true;
            } else if (magnitude == Magnitude.FINITE) {
                least = Math.min(least, ordered(column.word(row)));
                most = Math.max(most, ordered(column.word(row)));
                grain = Math.min(grain, operand.floating() ? grainOf(column.real(row)) : 0);
            }
        }
    }

    void writeTo(PageSink sink) {
        long seen = magnitudes.stream().mapToLong(Extent::bit).sum();
        long[] words = {operand.column(), seen, least, most, grain, exceedsWord ? 1 : 0};
        sink.add(
                new Page(
                        1,
                        Arrays.stream(words)
                                .mapToObj(word -> Column.repeat(word, 1))
                                .toArray(Column[]::new)));
    }

    /** Takes in those rows of {@link #writeTo} that are about the same column. */
    void merge(Page written) {
        for (int row = 0; row < written.rows(); row++) {
            if (written.column(0).word(row) == operand.column()) {
                for (Magnitude magnitude : Magnitude.values()) {
                    if ((written.column(1).word(row) & bit(magnitude)) != 0) {
                        magnitudes.add(magnitude);
                    }
                }
                least = Math.min(least, written.column(2).word(row));
                most = Math.max(most, written.column(3).word(row));
                grain = Math.min(grain, (int) written.column(4).word(row));
                exceedsWord |= written.column(5).word(row) != 0;
            }
        }
    }

    Set<Magnitude> magnitudes() {
        return magnitudes;
    }

    /** The least finite value, or 0 if there is none. */
    BigDecimal least() {
        return number(least);
    }

    BigDecimal most() {
        return number(most);
    }

    /** All finite values, without their decimal scale, are multiples of 2 to this power. */
    int grain() {
        return grain;
    }

    /** Whether some whole number is no {@code long}. */
    boolean exceedsWord() {
        return exceedsWord;
    }

    private BigDecimal number(long bound) {
        if (least > most) {
            return BigDecimal.ZERO;
        }
        return operand.floating()
                ? new BigDecimal(Double.longBitsToDouble(ordered(bound)))
                : BigDecimal.valueOf(bound, operand.scale());
    }

    /** Turns a value into a word in signed order, and back. */
    private long ordered(long word) {
        return operand.floating() && word < 0 ? word ^ Long.MAX_VALUE : word;
    }

    private static long bit(Magnitude magnitude) {
        return 1L << List.of(Magnitude.values()).indexOf(magnitude);
    }
}
