package io.flinkmpc.sql.keys;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/** Whether a value is one of many constants: exact numbers, doubles, texts or moments. */
@Internal
public final class InSet extends KeyFunction {
    private static final long serialVersionUID = 1L;

    /** In the order of the query, so that equal lists make equal functions. */
    private final Serializable[] constants;

    @Nullable private transient Set<Object> set;

    public InSet(List<? extends Serializable> constants) {
        this.constants = constants.toArray(Serializable[]::new);
    }

    @Nullable
    public Boolean eval(@Nullable Object value) {
        if (set == null) {
            Set<Object> all = new HashSet<>();
            for (Object constant : constants) {
                all.add(canonical(constant));
            }
            set = all;
        }
        return value == null ? null : Boolean.valueOf(set.contains(canonical(value)));
    }

    /** Equal for equal numbers, whatever their types and scales. */
    private static Object canonical(Object value) {
        if (value instanceof Double number) {
            return number + 0.0; // Minus zero becomes zero.
        } else if (value instanceof BigDecimal number) {
            BigDecimal shortest = number.stripTrailingZeros();
            boolean isLong =
                    shortest.scale() <= 0 && shortest.toBigInteger().bitLength() < Long.SIZE;
            return isLong ? Long.valueOf(shortest.longValueExact()) : shortest;
        }
        return value instanceof Number whole ? Long.valueOf(whole.longValue()) : value;
    }

    @Override
    public String label() {
        return "IN_LIST";
    }

    @Override
    public DataType keyType() {
        return DataTypes.BOOLEAN();
    }
}
