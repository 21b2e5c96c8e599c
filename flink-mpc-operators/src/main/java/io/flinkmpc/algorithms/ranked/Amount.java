package io.flinkmpc.algorithms.ranked;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A sum of columns with constant factors, as the query computes it: each operation has a type, in
 * which it may round or overflow. It is NULL if any column is. NaN is the largest number.
 */
@Internal
public sealed interface Amount extends SortKey.Criterion {
    /**
     * The numbers of a type.
     *
     * @param most the largest magnitude that is safe from overflow
     * @param mantissa the bits to which a result is rounded; 0 if it is exact
     */
    record Precision(BigDecimal most, int mantissa) implements Serializable {}

    /**
     * A column.
     *
     * @param floating whether it holds doubles, or else whole numbers
     * @param scale how many digits of a whole number stand after the point
     */
    record Quantity(int column, boolean floating, int scale) implements Amount {
        @Override
        public List<Integer> columns() {
            return List.of(column);
        }
    }

    /** A number. */
    record Literal(BigDecimal value) implements Amount {
        @Override
        public List<Integer> columns() {
            return List.of();
        }
    }

    /** The sum of two amounts. */
    record Plus(Amount left, Amount right, Precision precision) implements Amount {
        @Override
        public List<Integer> columns() {
            return Stream.concat(left.columns().stream(), right.columns().stream()).toList();
        }
    }

    /** An amount times a constant other than zero. */
    record Scaled(Amount amount, BigDecimal factor, Precision precision) implements Amount {
        @Override
        public List<Integer> columns() {
            return amount.columns();
        }
    }
}
