package io.flinkmpc.aggregates;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.KeyConversion;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import javax.annotation.Nullable;

/**
 * A result column that is computed from several annotations. Nothing is rounded or checked for
 * overflow before the end, since parts may cancel.
 *
 * @param counts whether a group without values gives 0, and not NULL
 * @param label names the aggregate if it overflows
 */
record Numbers(Source source, ColumnType type, boolean counts, String label) implements Outcome {
    /** A number for each group. */
    interface Source extends Serializable {
        /** A {@code BigDecimal}, a {@code Double}, or null for the semiring's zero. */
        @Nullable
        Number read(Page page, int row, Cell scratch);
    }

    /** A multiple of an exact annotation, whose type has this scale. */
    record Exact(int column, int scale, BigDecimal coefficient) implements Source {
        @Override
        public @Nullable Number read(Page page, int row, Cell scratch) {
            return scratch.load(page.column(column), row).isNull()
                    ? null
                    : Decimals.read(scratch, scale).multiply(coefficient);
        }
    }

    /** The sum of those exact parts that are not NULL. */
    record Sum(List<Source> parts) implements Source {
        @Override
        public @Nullable Number read(Page page, int row, Cell scratch) {
            BigDecimal sum = null;
            for (Source part : parts) {
                if (part.read(page, row, scratch) instanceof BigDecimal term) {
                    sum = sum == null ? term : sum.add(term);
                }
            }
            return sum;
        }
    }

    record Quotient(Source sum, Source count) implements Source {
        @Override
        public @Nullable Number read(Page page, int row, Cell scratch) {
            Number total = sum.read(page, row, scratch);
            if (total == null || !(count.read(page, row, scratch) instanceof BigDecimal rows)) {
                return null;
            }
            return total instanceof BigDecimal exact
                    ? exact.divide(rows, MathContext.DECIMAL128).doubleValue()
                    : total.doubleValue() / rows.doubleValue();
        }
    }

    /** The least or largest of those candidates that are not NULL. NaN is the largest. */
    record Best(List<Source> candidates, boolean largest) implements Source {
        @Override
        public @Nullable Number read(Page page, int row, Cell scratch) {
            Number best = null;
            for (Source candidate : candidates) {
                Number next = candidate.read(page, row, scratch);
                if (next != null && (best == null || exceeds(next, best) == largest)) {
                    best = next;
                }
            }
            return best;
        }

        private static boolean exceeds(Number left, Number right) {
            if (left instanceof BigDecimal first && right instanceof BigDecimal second) {
                return first.compareTo(second) > 0;
            }
            return Double.compare(left.doubleValue(), right.doubleValue()) > 0;
        }
    }

    @Override
    public Column compute(Page page, Column spare) {
        Cell cell = new Cell();
        spare.clear();
        for (int row = 0; row < page.rows(); row++) {
            Number value = source.read(page, row, cell);
            if (value == null && counts) {
                spare.addWord(0);
            } else if (value == null) {
                spare.addNull();
            } else if (type.isFloating()) {
                spare.addReal(value.doubleValue());
            } else {
                Decimals.write((BigDecimal) value, KeyConversion.scale(type), cell);
                if (type.isInteger() && !cell.isWord()) {
                    throw new ArithmeticException(
                            "%s overflows BIGINT: the exact result is %s".formatted(label, value));
                }
                cell.appendTo(spare);
            }
        }
        return spare;
    }
}
