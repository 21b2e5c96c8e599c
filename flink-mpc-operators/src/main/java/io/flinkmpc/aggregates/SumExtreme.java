package io.flinkmpc.aggregates;

import io.flinkmpc.pages.Page;
import io.flinkmpc.values.Cell;
import javax.annotation.Nullable;

/**
 * A min-plus or max-plus semiring for the extreme of a sum, whose summands have one factor at most.
 */
abstract class SumExtreme extends Arithmetic {
    private static final long serialVersionUID = 1L;

    /** The extreme that an annotation column holds. */
    record Reading(int column, SumExtreme arithmetic) implements Numbers.Source {
        @Override
        public @Nullable Number read(Page page, int row, Cell scratch) {
            return scratch.load(page.column(column), row).isNull()
                    ? null
                    : arithmetic.finish(scratch);
        }
    }

    /** The value of an annotation, with the constant summands added. */
    abstract Number finish(Cell annotation);
}
