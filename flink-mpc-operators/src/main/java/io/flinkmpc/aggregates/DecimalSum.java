package io.flinkmpc.aggregates;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.KeyConversion;

/** (+, x), exactly, on decimals that each carry their own scale. */
final class DecimalSum extends Arithmetic {
    private static final long serialVersionUID = 1L;

    @Override
    public void one(Cell target) {
        Decimals.write(1, 0, ColumnType.ANY, target);
    }

    @Override
    void lift(Cell value, Factor factor, Cell target) {
        withOwnScale(value, factor.type(), target);
    }

    /** Writes an exact number as a decimal that carries its scale. */
    static void withOwnScale(Cell value, ColumnType type, Cell target) {
        int scale = KeyConversion.scale(type);
        if (scale == ColumnType.ANY) {
            target.set(value);
        } else if (value.isWord()) {
            Decimals.write(value.word(), scale, ColumnType.ANY, target);
        } else {
            Decimals.write(Decimals.read(value, scale), ColumnType.ANY, target);
        }
    }

    @Override
    boolean add(Cell sum, Cell term) {
        Decimals.add(sum, term);
        return true;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        Decimals.multiply(product, factor);
    }
}
