package io.flinkmpc.primitives;

import io.flinkmpc.pages.Page;
import org.apache.flink.annotation.Internal;

/** An order on the rows of pages. Pages are untyped, so whoever wrote them must supply it. */
@Internal
@FunctionalInterface
public interface RowOrder {
    int compare(Page left, int leftRow, Page right, int rightRow);

    /** Breaks ties by a column of words, ascending. */
    default RowOrder thenByWord(int column) {
        return (left, leftRow, right, rightRow) -> {
            int order = compare(left, leftRow, right, rightRow);
            return order != 0
                    ? order
                    : Long.compare(
                            left.column(column).word(leftRow), right.column(column).word(rightRow));
        };
    }
}
