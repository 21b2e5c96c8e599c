package io.flinkmpc.sql.rows;

import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.table.types.inference.InputTypeStrategies;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;

/**
 * Fails if a scalar subquery has several rows for an outer row, and is TRUE otherwise. It takes a
 * value of that row too, so that no optimiser can move it below the join.
 */
@Internal
public final class AtMostOneRow extends ScalarFunction {
    private static final long serialVersionUID = 1L;

    public Boolean eval(@Nullable Object count, @Nullable Object outerValue) {
        if (count instanceof Long rows && rows > 1) {
            throw new IllegalArgumentException(
                    "A scalar subquery has %d rows for the outer value %s, and may have only one"
                            .formatted(rows, outerValue));
        }
        return true;
    }

    @Override
    public TypeInference getTypeInference(DataTypeFactory types) {
        return TypeInference.newBuilder()
                .inputTypeStrategy(
                        InputTypeStrategies.sequence(
                                InputTypeStrategies.ANY, InputTypeStrategies.ANY))
                .outputTypeStrategy(TypeStrategies.explicit(DataTypes.BOOLEAN().notNull()))
                .build();
    }
}
