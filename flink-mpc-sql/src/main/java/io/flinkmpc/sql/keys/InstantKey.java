package io.flinkmpc.sql.keys;

import io.flinkmpc.values.InstantText;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/** The key of a text that holds a timestamp with a zone, and of what it is compared with. */
@Internal
public final class InstantKey extends KeyFunction {
    private static final long serialVersionUID = 1L;

    @Nullable
    public String eval(@Nullable Object value) {
        return value == null ? null : InstantText.key(value);
    }

    @Override
    public DataType keyType() {
        return DataTypes.STRING();
    }
}
