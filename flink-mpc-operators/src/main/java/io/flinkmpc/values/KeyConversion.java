package io.flinkmpc.values;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import java.io.Serializable;
import java.math.BigDecimal;
import org.apache.flink.annotation.Internal;

/**
 * Re-encodes the values of a column as keys of a variable's type, so that values which SQL calls
 * equal have equal encodings. Numbers convert exactly or not at all.
 *
 * @param from the column's type
 * @param to the variable's type
 */
@Internal
public record KeyConversion(ColumnType from, ColumnType to) implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Up to this size every integer is a double, and beyond it every double is an integer. */
    private static final long EXACT_LIMIT = 1L << 53;

    public KeyConversion {
        if (!canCompare(from, to)) {
            throw new IllegalArgumentException(from + " cannot be compared with " + to);
        }
    }

    /**
     * Whether values of two types can be tested for equality. DECIMAL and DOUBLE cannot: 0.1 is in
     * both and is not the same number.
     */
    public static boolean canCompare(ColumnType left, ColumnType right) {
        if (left.isNumeric() && right.isNumeric()) {
            return left.isInteger() || right.isInteger() || left.isFloating() == right.isFloating();
        }
        return left.kind() == right.kind() && left.kind() != Kind.OBJECT;
    }

    /** Whether every value is already its own key, so that {@link #convert} can be skipped. */
    public boolean isIdentity() {
        return !from.isNumeric()
                || (!from.isFloating()
                        && !to.isFloating()
                        && scale(from) == scale(to)
                        && scale(to) != ColumnType.ANY);
    }

    /**
     * Writes the key of a value that is not NULL.
     *
     * @return false if the value can equal no value of the variable's type
     */
    public boolean convert(Cell value, Cell key) {
        if (!from.isNumeric()) {
            key.set(value);
            return true;
        }
        if (from.isFloating()) {
            return fromFloating(Doubles.read(value), key);
        }
        if (to.isFloating()) {
            long whole = value.word();
            Doubles.writeKey((double) whole, key);
            return whole != Long.MAX_VALUE && (long) (double) whole == whole;
        }
        return Decimals.writeKey(value, scale(from), scale(to), key);
    }

    private boolean fromFloating(double value, Cell key) {
        if (to.isFloating()) {
            Doubles.writeKey(value, key);
            return true;
        }
        if (Math.abs(value) <= (double) EXACT_LIMIT) {
            key.setWord((long) value);
            return Math.rint(value) == value;
        }
        return Double.isFinite(value) && Decimals.write(new BigDecimal(value), 0, key);
    }

    /** The scale of an integer or decimal type. */
    public static int scale(ColumnType exact) {
        return exact.isInteger() ? 0 : exact.scale();
    }
}
