package io.flinkmpc.aggregates;

import io.flinkmpc.values.Cell;
import io.flinkmpc.values.ValueOrder;

/** MIN or MAX of a column of any ordered type. */
final class Selection extends OneSource {
    private static final long serialVersionUID = 1L;

    private final ValueOrder order;
    private final boolean largest;

    Selection(ValueOrder order, boolean largest) {
        this.order = order;
        this.largest = largest;
    }

    @Override
    boolean add(Cell best, Cell candidate) {
        int comparison = order.compare(candidate, best);
        boolean better = largest ? comparison > 0 : comparison < 0;
        if (better) {
            best.set(candidate);
        }
        return better;
    }
}
