package io.flinkmpc.values;

import io.flinkmpc.spi.ColumnType;
import org.apache.flink.annotation.Internal;

/**
 * SQL's order on encoded values that are not NULL. Ties between different encodings are broken, so
 * a minimum does not depend on the order of arrival.
 */
@Internal
public enum ValueOrder {
    WHOLE_NUMBER,
    /** NaN is the largest. */
    FLOATING,
    DECIMAL_OF_ANY_SCALE,
    BYTE_STRING,
    TIMESTAMP;

    /** The order of a type other than OBJECT. */
    public static ValueOrder of(ColumnType type) {
        return switch (type.kind()) {
            case BOOLEAN, TINYINT, SMALLINT, INT, BIGINT, DATE, TIME -> WHOLE_NUMBER;
            case FLOAT, DOUBLE -> FLOATING;
            case DECIMAL -> type.hasFixedScale() ? WHOLE_NUMBER : DECIMAL_OF_ANY_SCALE;
            case STRING, BYTES -> BYTE_STRING;
            case TIMESTAMP, INSTANT -> TIMESTAMP;
            case OBJECT -> throw new IllegalArgumentException(type + " has no order");
        };
    }

    public int compare(Cell left, Cell right) {
        return switch (this) {
            case WHOLE_NUMBER -> WholeNumbers.compare(left, right);
            case FLOATING -> Double.compare(Doubles.read(left), Doubles.read(right));
            case DECIMAL_OF_ANY_SCALE -> Decimals.compare(left, right);
            case BYTE_STRING -> ByteStrings.compare(left, right);
            case TIMESTAMP -> Timestamps.compare(left, right);
        };
    }
}
