package io.flinkmpc.sql.keys;

import io.flinkmpc.values.Collations;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/**
 * A BIGINT in the order of a FLOAT or DOUBLE, with NaN as the largest number. Flink's own sort
 * takes NaN to equal every number, which leaves the other numbers out of order too.
 */
@Internal
public final class FloatOrder extends KeyFunction {
    private static final long serialVersionUID = 1L;

    @Nullable
    public Long eval(@Nullable Object value) {
        return value instanceof Number number ? Collations.ordered(number.doubleValue()) : null;
    }

    @Override
    public DataType keyType() {
        return DataTypes.BIGINT();
    }
}
