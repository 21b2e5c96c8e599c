package io.flinkmpc.values;

import io.flinkmpc.spi.ColumnType;
import org.apache.flink.annotation.Internal;

/** The encoding of DOUBLE, and of FLOAT once widened: the bits of the number in a word. */
@Internal
public final class Doubles {
    private Doubles() {}

    public static void write(double value, Cell cell) {
        cell.setWord(Double.doubleToRawLongBits(value));
    }

    /** Writes one encoding for both zeros, and one for all NaNs. */
    public static void writeKey(double value, Cell cell) {
        cell.setWord(value == 0 ? 0 : Double.doubleToLongBits(value));
    }

    public static double read(Cell cell) {
        return Double.longBitsToDouble(cell.word());
    }

    /** A value of any numeric type as a double, rounded where it must be. */
    public static double nearest(Cell cell, ColumnType type) {
        return type.isFloating() ? read(cell) : Decimals.toDouble(cell, KeyConversion.scale(type));
    }
}
