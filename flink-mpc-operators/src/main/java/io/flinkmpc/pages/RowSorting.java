package io.flinkmpc.pages;

import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/** Sorts row numbers by a comparator. The JDK does that only for what is boxed. */
@Internal
public final class RowSorting {
    /** Up to this many rows are sorted by insertion. */
    private static final int FEW = 8;

    private RowSorting() {}

    /** The numbers below {@code count}, in order; equal rows keep theirs. */
    public static int[] sorted(int count, IntBinaryOperator order) {
        int[] rows = IntStream.range(0, count).toArray();
        sort(rows, new int[count], 0, count, order);
        return rows;
    }

    /** Sorts a range of {@code rows}, and may overwrite the same range of {@code spare}. */
    public static void sort(int[] rows, int[] spare, int from, int to, IntBinaryOperator order) {
        if (to - from <= FEW) {
            insert(rows, from, to, order);
            return;
        }
        int middle = (from + to) >>> 1;
        sort(rows, spare, from, middle, order);
        sort(rows, spare, middle, to, order);
        if (order.applyAsInt(rows[middle - 1], rows[middle]) > 0) {
            System.arraycopy(rows, from, spare, from, middle - from);
            for (int at = from, left = from, right = middle; left < middle; at++) {
                boolean takeLeft = right == to || order.applyAsInt(spare[left], rows[right]) <= 0;
                rows[at] = takeLeft ? spare[left++] : rows[right++];
            }
        }
    }

    private static void insert(int[] rows, int from, int to, IntBinaryOperator order) {
        for (int next = from + 1; next < to; next++) {
            int row = rows[next];
            int at = next;
            for (; at > from && order.applyAsInt(rows[at - 1], row) > 0; at--) {
                rows[at] = rows[at - 1];
            }
            rows[at] = row;
        }
    }
}
