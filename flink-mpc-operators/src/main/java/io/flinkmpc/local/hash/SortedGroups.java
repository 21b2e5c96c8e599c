package io.flinkmpc.local.hash;

import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/** Rows in the order of their group numbers, by a stable counting sort. */
@Internal
public final class SortedGroups {
    private static final int BATCH = 256;

    /** The rows of group g are {@code rows[starts[g]..starts[g + 1])}. */
    public final int[] starts;

    public final int[] rows;

    /** Sorts the rows of {@code order}; row r is in group {@code groups[r]}. */
    public SortedGroups(int[] order, int[] groups, int groupCount) {
        starts = new int[groupCount + 1];
        for (int from = 0; from < order.length; from += BATCH) {
            count(order, from, Math.min(order.length, from + BATCH), groups, starts);
        }
        accumulate(starts);
        int[] next = Arrays.copyOf(starts, groupCount);
        rows = new int[order.length];
        for (int from = 0; from < order.length; from += BATCH) {
            place(order, from, Math.min(order.length, from + BATCH), groups, next, rows);
        }
    }

    private static void count(int[] order, int from, int to, int[] groups, int[] counts) {
        for (int at = from; at < to; at++) {
            counts[groups[order[at]] + 1]++;
        }
    }

    private static void accumulate(int[] counts) {
        for (int group = 1; group < counts.length; group++) {
            counts[group] += counts[group - 1];
        }
    }

    private static void place(int[] order, int from, int to, int[] groups, int[] next, int[] rows) {
        for (int at = from; at < to; at++) {
            rows[next[groups[order[at]]]++] = order[at];
        }
    }

    /** The numbers from 0 up to {@code count}. */
    public static int[] identity(int count) {
        int[] rows = new int[count];
        for (int row = 0; row < count; row++) {
            rows[row] = row;
        }
        return rows;
    }
}
