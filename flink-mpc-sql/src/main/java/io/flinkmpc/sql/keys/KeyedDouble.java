package io.flinkmpc.sql.keys;

import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/** The double that has a {@link FloatKey}. */
@Internal
public final class KeyedDouble extends KeyFunction {
    private static final long serialVersionUID = 1L;

    @Nullable
    public Double eval(@Nullable Object key) {
        return key instanceof Long bits ? Double.valueOf(Double.longBitsToDouble(bits)) : null;
    }

    @Override
    public DataType keyType() {
        return DataTypes.DOUBLE();
    }
}
