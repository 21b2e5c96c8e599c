package io.flinkmpc.sql.keys;

import java.math.BigDecimal;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/** The key of exact numbers that no one DECIMAL type can hold: their shortest spelling. */
@Internal
public final class DecimalKey extends KeyFunction {
    private static final long serialVersionUID = 1L;

    @Nullable
    public String eval(@Nullable Object value) {
        if (value instanceof BigDecimal decimal) {
            return decimal.stripTrailingZeros().toPlainString();
        }
        return value == null ? null : value.toString();
    }

    @Override
    public DataType keyType() {
        return DataTypes.STRING();
    }
}
