package io.flinkmpc.aggregates;

import io.flinkmpc.pages.Column;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.WholeNumbers;

/**
 * (+, x) on integers of any size, for counts and for sums of integers and unscaled decimals. A
 * value grows past a word rather than overflow, since it may yet cancel out or join with nothing.
 */
final class WholeSum extends Arithmetic {
    private static final long serialVersionUID = 1L;

    private final boolean counting;

    /** When counting, every value that is not NULL stands for 1. */
    WholeSum(boolean counting) {
        this.counting = counting;
    }

    @Override
    public void one(Cell target) {
        target.setWord(1);
    }

    @Override
    void lift(Cell value, Factor factor, Cell target) {
        if (counting) {
            one(target);
        } else {
            target.set(value);
        }
    }

    @Override
    public boolean takesAsItIs(Factor factor) {
        return !counting && factor.use() == Factor.Use.VALUE;
    }

    @Override
    boolean add(Cell sum, Cell term) {
        WholeNumbers.add(sum, term);
        return true;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        WholeNumbers.multiply(product, factor);
    }

    @Override
    public void plus(Column into, int row, Column from, int fromRow) {
        long left = into.word(row);
        long right = from.word(fromRow);
        if (into.isWord(row) && from.isWord(fromRow) && WholeNumbers.sumFits(left, right)) {
            into.setWord(row, left + right);
        } else {
            super.plus(into, row, from, fromRow);
        }
    }

    @Override
    public void times(Column into, int row, Column from, int fromRow) {
        long left = into.word(row);
        long right = from.word(fromRow);
        if (into.isWord(row) && from.isWord(fromRow) && WholeNumbers.productFits(left, right)) {
            into.setWord(row, left * right);
        } else {
            super.times(into, row, from, fromRow);
        }
    }
}
