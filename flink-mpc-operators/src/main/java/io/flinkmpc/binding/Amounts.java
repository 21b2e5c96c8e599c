package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Doubles;
import java.io.Serializable;
import java.util.List;

/**
 * A column whose values a primitive needs to be above 0 and at most some limit.
 *
 * @param whole whether the primitive takes integers, or else doubles
 * @param need says what a value must be
 */
record Amounts(Factor source, boolean whole, double limit, String need) implements Serializable {
    Amounts {
        if (whole ? !source.type().isInteger() : !source.type().isNumeric()) {
            throw new QueryException(need + ", but it is read from " + source.description());
        }
    }

    static Amounts sizes(Schema input, String column, double capacity) {
        return new Amounts(
                input.factor(0, input.column(column)),
                false,
                capacity,
                "A size must be a number above 0 and at most the capacity, " + capacity);
    }

    static Amounts servers(Schema input, String column) {
        return new Amounts(
                input.factor(0, input.column(column)),
                true,
                Double.MAX_VALUE,
                "A number of servers must be an integer above 0");
    }

    /** Opens an operand, and adds the checked values as its last column. */
    Relation append(PlanBuilder plan, Operand operand, Label name) {
        Relation rows = operand.open(plan);
        int position = operand.keys().size() + source.column();
        return rows.map(
                plan,
                Relation.concat(rows.columns(), List.of(name)),
                page -> page.with(checked(page, position)));
    }

    private Column checked(Page page, int position) {
        Column checked = new Column();
        Cell cell = new Cell();
        for (int row = 0; row < page.rows(); row++) {
            boolean missing = cell.load(page.column(position), row).isNull();
            double amount = missing ? 0 : Doubles.nearest(cell, source.type());
            if (!(amount > 0 && amount <= limit)) {
                throw new QueryException(
                        need
                                + ", but "
                                + source.description()
                                + " holds "
                                + (missing ? "NULL" : amount));
            }
            if (whole) {
                checked.addWord(cell.word());
            } else {
                checked.addReal(amount);
            }
        }
        return checked;
    }
}
