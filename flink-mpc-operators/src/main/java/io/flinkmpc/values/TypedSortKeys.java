package io.flinkmpc.values;

import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Column;
import io.flinkmpc.spi.ColumnType;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/**
 * The sort keys of one type's values, for a comparison with another type's. Exact numbers compare
 * exactly. Beside a FLOAT or DOUBLE, a number is the nearest DOUBLE.
 *
 * @param scale that of the keys, if they are exact numbers
 * @param dropsNaN whether NaN compares with nothing; else it is equal to itself
 */
@Internal
public record TypedSortKeys(ColumnType from, ValueOrder order, int scale, boolean dropsNaN)
        implements SortKeys {

    /** Whether values of two types can be compared. */
    public static boolean canCompare(ColumnType left, ColumnType right) {
        return (left.isNumeric() && right.isNumeric()) || KeyConversion.canCompare(left, right);
    }

    /** Takes whether the comparison is one of smaller and larger, which NaN never passes. */
    public static TypedSortKeys of(ColumnType own, ColumnType other, boolean orders) {
        if (!own.isNumeric()) {
            return new TypedSortKeys(own, ValueOrder.of(own), 0, false);
        }
        if (own.isFloating() || other.isFloating()) {
            return new TypedSortKeys(own, ValueOrder.FLOATING, 0, orders);
        }
        int first = KeyConversion.scale(own);
        int second = KeyConversion.scale(other);
        return first == ColumnType.ANY || second == ColumnType.ANY
                ? new TypedSortKeys(own, ValueOrder.DECIMAL_OF_ANY_SCALE, ColumnType.ANY, false)
                : new TypedSortKeys(own, ValueOrder.WHOLE_NUMBER, Math.max(first, second), false);
    }

    @Override
    public Column of(Column values) {
        if (order == ValueOrder.TIMESTAMP
                || (order == ValueOrder.WHOLE_NUMBER
                        && (!from.isNumeric() || KeyConversion.scale(from) == scale))) {
            return values;
        }
        Column keys = new Column();
        Cell value = new Cell();
        Cell key = new Cell();
        for (int row = 0; row < values.size(); row++) {
            (value.load(values, row).isNull() ? value : convert(value, key)).appendTo(keys);
        }
        return keys;
    }

    @Override
    public int compareWide(Column left, int leftRow, Column right, int rightRow) {
        if (order == ValueOrder.BYTE_STRING && left.isBytes(leftRow) && right.isBytes(rightRow)) {
            return Arrays.compareUnsigned(
                    left.heap(),
                    left.offset(leftRow),
                    left.offset(leftRow) + left.length(leftRow),
                    right.heap(),
                    right.offset(rightRow),
                    right.offset(rightRow) + right.length(rightRow));
        }
        Cell first = new Cell().load(left, leftRow);
        Cell second = new Cell().load(right, rightRow);
        return switch (order) {
            case BYTE_STRING -> order.compare(flipped(first), flipped(second));
            case DECIMAL_OF_ANY_SCALE ->
                    Decimals.read(first, scale).compareTo(Decimals.read(second, scale));
            default -> order.compare(first, second);
        };
    }

    private Cell convert(Cell value, Cell key) {
        switch (order) {
            case FLOATING -> writeOrdered(Doubles.nearest(value, from), key);
            case WHOLE_NUMBER -> Decimals.writeKey(value, KeyConversion.scale(from), scale, key);
            case DECIMAL_OF_ANY_SCALE ->
                    Decimals.writeWide(Decimals.read(value, KeyConversion.scale(from)), key);
            default -> {
                return flipped(value);
            }
        }
        return key;
    }

    /** The bits of a negative double order backwards. */
    private void writeOrdered(double value, Cell key) {
        if (dropsNaN && Double.isNaN(value)) {
            key.setNull();
        } else {
            Doubles.writeKey(value, key);
            key.setWord(key.word() < 0 ? key.word() ^ Long.MAX_VALUE : key.word());
        }
    }

    /** The words of short strings order as unsigned numbers. Flipping twice gives them back. */
    private static Cell flipped(Cell string) {
        if (string.isWord()) {
            string.setWord(string.word() ^ Long.MIN_VALUE);
        }
        return string;
    }
}
