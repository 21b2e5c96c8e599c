package io.flinkmpc.aggregates;

import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import org.apache.flink.api.common.functions.ReduceFunction;
import org.apache.flink.util.FlinkRuntimeException;

/**
 * A user's operator over a column of a single relation.
 *
 * @param <T> the type of the column's values
 */
final class UserReduction<T> extends OneSource {
    private static final long serialVersionUID = 1L;

    private final ReduceFunction<T> operator;
    private final JavaValues values;

    UserReduction(ReduceFunction<T> operator, JavaValues values) {
        this.operator = operator;
        this.values = values;
    }

    @Override
    @SuppressWarnings("unchecked") // The caller chose an operator for the column's type.
    boolean add(Cell sum, Cell term) {
        try {
            values.write(operator.reduce((T) values.read(sum), (T) values.read(term)), sum);
        } catch (Exception e) {
            throw new FlinkRuntimeException("The operator failed on values of " + values.type(), e);
        }
        return true;
    }
}
