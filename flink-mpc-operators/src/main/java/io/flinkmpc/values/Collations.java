package io.flinkmpc.values;

import io.flinkmpc.algorithms.ranked.SortKey;
import io.flinkmpc.pages.Column;
import io.flinkmpc.spi.ColumnType;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/** SQL's order on each type, as bytes. Values that SQL calls equal have the same bytes. */
@Internal
public enum Collations implements SortKey.Collation {
    WHOLE_NUMBER,

    /** NaN is the largest. */
    FLOATING,
    BYTE_STRING,
    TIMESTAMP;

    /** The first byte of a number is this, plus or minus how many bytes follow. */
    private static final int ZERO_LENGTH = 0x80;

    /** The order of a type other than OBJECT, or a DECIMAL without a fixed scale. */
    public static Collations of(ColumnType type) {
        return switch (ValueOrder.of(type)) {
            case WHOLE_NUMBER -> WHOLE_NUMBER;
            case FLOATING -> FLOATING;
            case BYTE_STRING -> BYTE_STRING;
            case TIMESTAMP -> TIMESTAMP;
            case DECIMAL_OF_ANY_SCALE ->
                    throw new IllegalArgumentException(type + " needs a scale to be ranked");
        };
    }

    /** A number in the order of a double, with both zeros alike and NaN the largest. */
    public static long ordered(double value) {
        long bits = value == 0 ? 0 : Double.doubleToLongBits(value);
        return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }

    @Override
    public byte[] spell(Column column, int row) {
        Cell cell = new Cell().load(column, row);
        return switch (this) {
            case WHOLE_NUMBER -> spell(WholeNumbers.read(cell));
            case FLOATING ->
                    ByteBuffer.allocate(Long.BYTES)
                            .putLong(ordered(Doubles.read(cell)) ^ Long.MIN_VALUE)
                            .array();
            case BYTE_STRING -> {
                int length = ByteStrings.spell(cell);
                yield Arrays.copyOf(cell.bytes(), length);
            }
            case TIMESTAMP -> spell(Timestamps.readInstant(cell));
        };
    }

    private static byte[] spell(BigInteger number) {
        byte[] digits = number.toByteArray();
        int length = number.signum() < 0 ? -digits.length : digits.length;
        return ByteBuffer.allocate(1 + digits.length)
                .put((byte) (ZERO_LENGTH + length))
                .put(digits)
                .array();
    }

    private static byte[] spell(Instant instant) {
        return ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
                .putLong(instant.getEpochSecond() ^ Long.MIN_VALUE)
                .putInt(instant.getNano())
                .array();
    }
}
