package io.flinkmpc.sql.keys;

import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/**
 * The key of a number that is compared with a FLOAT or a DOUBLE: the bits of a double, with one
 * zero and one NaN. An integer keeps its exact value. A DECIMAL stands for the nearest double,
 * since a file spells that double 0.1 too.
 */
@Internal
public final class FloatKey extends KeyFunction {
    private static final long serialVersionUID = 1L;

    /** The bits of a NaN that no double has as its key. */
    private static final long NO_DOUBLE = -1;

    @Nullable
    public Long eval(@Nullable Object value) {
        if (!(value instanceof Number number)) {
            return null;
        }
        double nearest = number.doubleValue();
        if (number instanceof Long whole && (whole == Long.MAX_VALUE || (long) nearest != whole)) {
            return NO_DOUBLE;
        }
        return nearest == 0 ? 0 : Double.doubleToLongBits(nearest);
    }

    @Override
    public DataType keyType() {
        return DataTypes.BIGINT();
    }
}
