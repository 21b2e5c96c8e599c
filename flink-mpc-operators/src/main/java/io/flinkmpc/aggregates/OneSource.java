package io.flinkmpc.aggregates;

import io.flinkmpc.values.Cell;

/**
 * An aggregate of one column, which needs no product of its own.
 *
 * <p>Only one relation gives values, so at least one side of each product is the one of the other
 * relations. That one is the word 0, and a product is whichever side is not 0; if the value itself
 * is 0, either side is right.
 */
abstract class OneSource extends Arithmetic {
    private static final long serialVersionUID = 1L;

    @Override
    public final void one(Cell target) {
        target.setWord(0);
    }

    @Override
    final void lift(Cell value, Factor factor, Cell target) {
        target.set(value);
    }

    @Override
    final void multiply(Cell product, Cell factor) {
        if (product.isWord() && product.word() == 0) {
            product.set(factor);
        }
    }
}
