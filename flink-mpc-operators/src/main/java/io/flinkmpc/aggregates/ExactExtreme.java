package io.flinkmpc.aggregates;

import io.flinkmpc.core.query.Summand;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.ValueOrder;
import java.math.BigDecimal;
import java.util.List;

/** (min, +) or (max, +), exactly, on decimals that each carry their own scale. */
final class ExactExtreme extends SumExtreme {
    private static final long serialVersionUID = 1L;

    private final Cell[] coefficients;
    private final BigDecimal constant;
    private final boolean largest;

    ExactExtreme(List<Summand> summands, boolean largest) {
        this.coefficients = new Cell[summands.size()];
        for (int position = 0; position < coefficients.length; position++) {
            coefficients[position] = new Cell();
            Decimals.write(
                    summands.get(position).decimal(), ColumnType.ANY, coefficients[position]);
        }
        this.constant =
                summands.stream()
                        .filter(summand -> summand.factors().isEmpty())
                        .map(Summand::decimal)
                        .reduce(BigDecimal.ZERO, BigDecimal::add);
        this.largest = largest;
    }

    @Override
    public void one(Cell target) {
        Decimals.write(0, 0, ColumnType.ANY, target);
    }

    @Override
    void lift(Cell value, Factor factor, Cell target) {
        DecimalSum.withOwnScale(value, factor.type(), target);
        Decimals.multiply(target, coefficients[factor.position()]);
    }

    @Override
    boolean add(Cell best, Cell candidate) {
        int comparison = ValueOrder.DECIMAL_OF_ANY_SCALE.compare(candidate, best);
        boolean better = largest ? comparison > 0 : comparison < 0;
        if (better) {
            best.set(candidate);
        }
        return better;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        Decimals.add(product, factor);
    }

    @Override
    Number finish(Cell annotation) {
        return Decimals.read(annotation, ColumnType.ANY).add(constant);
    }
}
