package io.flinkmpc.binding;

import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.RowOrder;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.ValueOrder;
import java.util.List;

/** SQL's ascending order on the first columns of pages, with NULL first. It serves one thread. */
final class TypedOrder implements RowOrder {
    private final ValueOrder[] orders;
    private final Cell first = new Cell();
    private final Cell second = new Cell();

    TypedOrder(List<ValueOrder> orders) {
        this.orders = orders.toArray(ValueOrder[]::new);
    }

    @Override
    public int compare(Page left, int leftRow, Page right, int rightRow) {
        for (int index = 0; index < orders.length; index++) {
            first.load(left.column(index), leftRow);
            second.load(right.column(index), rightRow);
            int order =
                    first.isNull() || second.isNull()
                            ? Boolean.compare(second.isNull(), first.isNull())
                            : orders[index].compare(first, second);
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }
}
