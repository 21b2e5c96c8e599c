package io.flinkmpc.values;

import org.apache.flink.annotation.Internal;

/** The encoding of DOUBLE, and of FLOAT once widened: the bits of the number in a word. */
@Internal
public final class Doubles {
    private Doubles() {}

    public static void write(double value, Cell cell) {
        cell.setWord(Double.doubleToRawLongBits(value));
    }

    /** Writes one encoding for both zeros, and one for all NaNs. */
    static void writeKey(double value, Cell cell) {
        cell.setWord(value == 0 ? 0 : Double.doubleToLongBits(value));
    }

    public static double read(Cell cell) {
        return Double.longBitsToDouble(cell.word());
    }
}
