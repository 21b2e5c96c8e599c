package io.flinkmpc.aggregates;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.Doubles;
import io.flinkmpc.values.KeyConversion;
import io.flinkmpc.values.WholeNumbers;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import org.apache.flink.annotation.Internal;

/** How one column of the result follows from the engine's columns. */
@Internal
public interface Outcome extends Serializable {
    ColumnType type();

    /** Returns one of the page's columns, or {@code spare} once it has been filled. */
    Column compute(Page page, Column spare);

    /** A variable, as the engine gives it. */
    record Copy(int column, ColumnType type) implements Outcome {
        @Override
        public Column compute(Page page, Column spare) {
            return page.column(column);
        }
    }

    /**
     * An annotation.
     *
     * @param zero what the semiring's zero becomes: 0 for a count, NULL for a sum
     * @param label names the aggregate if it overflows
     */
    record Total(int column, ColumnType type, Cell zero, String label) implements Outcome {
        @Override
        public Column compute(Page page, Column spare) {
            Column totals = page.column(column);
            if (totals.isPlain()) {
                return totals;
            }
            spare.clear();
            for (int row = 0; row < page.rows(); row++) {
                if (totals.isNull(row)) {
                    zero.appendTo(spare);
                } else if (totals.isBytes(row) && type.isInteger()) {
                    throw new ArithmeticException(
                            "%s overflows BIGINT: the exact result is %s"
                                    .formatted(
                                            label,
                                            WholeNumbers.read(new Cell().load(totals, row))));
                } else {
                    spare.add(totals, row);
                }
            }
            return spare;
        }
    }

    /** A sum divided by a count, as a DOUBLE. Neither of the two has to fit a BIGINT. */
    record Average(int sums, ColumnType sumType, int counts) implements Outcome {
        @Override
        public ColumnType type() {
            return ColumnType.DOUBLE;
        }

        @Override
        public Column compute(Page page, Column spare) {
            Cell sum = new Cell();
            Cell count = new Cell();
            spare.clear();
            for (int row = 0; row < page.rows(); row++) {
                if (sum.load(page.column(sums), row).isNull()) {
                    spare.addNull();
                } else {
                    spare.addReal(divide(sum, count.load(page.column(counts), row)));
                }
            }
            return spare;
        }

        private double divide(Cell sum, Cell count) {
            if (sumType.isFloating() || (sum.isWord() && count.isWord())) {
                return Doubles.nearest(sum, sumType) / Doubles.nearest(count, ColumnType.BIGINT);
            }
            return Decimals.read(sum, KeyConversion.scale(sumType))
                    .divide(new BigDecimal(WholeNumbers.read(count)), MathContext.DECIMAL128)
                    .doubleValue();
        }
    }
}
