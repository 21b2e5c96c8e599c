package io.flinkmpc.sql.keys;

import org.apache.flink.annotation.Internal;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.InputTypeStrategies;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;

/** A function of one value that never fails, and is NULL only for NULL. */
@Internal
public abstract class KeyFunction extends ScalarFunction {
    private static final long serialVersionUID = 1L;

    KeyFunction() {}

    /** Its name in {@code explain}. */
    public String label() {
        return "KEY";
    }

    /** The type of the keys. */
    public abstract DataType keyType();

    @Override
    public TypeInference getTypeInference(DataTypeFactory types) {
        return TypeInference.newBuilder()
                .inputTypeStrategy(InputTypeStrategies.sequence(InputTypeStrategies.ANY))
                .outputTypeStrategy(
                        TypeStrategies.nullableIfArgs(TypeStrategies.explicit(keyType().notNull())))
                .build();
    }
}
