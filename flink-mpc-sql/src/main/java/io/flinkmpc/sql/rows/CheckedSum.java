package io.flinkmpc.sql.rows;

import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;

/**
 * The SQL function that makes an integer sum's overflow an error, where Flink would wrap around. It
 * is called once for each group.
 */
@Internal
public final class CheckedSum extends ScalarFunction {
    private static final long serialVersionUID = 1L;

    /** A wrapped sum is off by a multiple of 2^64, far more than rounding can explain. */
    private static final double TOLERANCE = 0x1p62;

    /**
     * Returns {@code sum} if it is the true sum and fits.
     *
     * @param sum the sum in 64 bits, which may have wrapped
     * @param estimate the same sum in floating point, or null if it cannot have wrapped
     * @param bits the width of the result's type
     */
    @Nullable
    public Long eval(@Nullable Long sum, @Nullable Double estimate, Integer bits) {
        if (sum == null) {
            return null;
        }
        return narrow(sum, estimate != null && Math.abs(estimate - (double) sum) > TOLERANCE, bits);
    }

    /** Returns {@code sum}, unless it has wrapped or needs more than {@code bits}. */
    public static long narrow(long sum, boolean wrapped, int bits) {
        int spare = Long.SIZE - bits;
        if (wrapped || (sum << spare) >> spare != sum) {
            throw overflow(
                    switch (bits) {
                        case Byte.SIZE -> "TINYINT";
                        case Short.SIZE -> "SMALLINT";
                        case Integer.SIZE -> "INT";
                        default -> "BIGINT";
                    });
        }
        return sum;
    }

    @Override
    public TypeInference getTypeInference(DataTypeFactory types) {
        return TypeInference.newBuilder()
                .typedArguments(DataTypes.BIGINT(), DataTypes.DOUBLE(), DataTypes.INT())
                .outputTypeStrategy(TypeStrategies.explicit(DataTypes.BIGINT()))
                .build();
    }

    static ArithmeticException overflow(String type) {
        return new ArithmeticException(
                "Overflow: a sum does not fit " + type + "; cast its argument to a wider type");
    }
}
