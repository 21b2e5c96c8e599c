package io.flinkmpc.local;

import java.util.Arrays;

/** Rows in the order of their group numbers, by a stable counting sort. */
final class SortedGroups {
    /** The rows of group g are {@code rows[starts[g]..starts[g + 1])}. */
    final int[] starts;

    final int[] rows;

    /** Sorts the rows of {@code order}; row r is in group {@code groups[r]}. */
    SortedGroups(int[] order, int[] groups, int groupCount) {
        starts = new int[groupCount + 1];
        for (int row : order) {
            starts[groups[row] + 1]++;
        }
        for (int group = 0; group < groupCount; group++) {
            starts[group + 1] += starts[group];
        }
        int[] next = Arrays.copyOf(starts, groupCount);
        rows = new int[order.length];
        for (int row : order) {
            rows[next[groups[row]]++] = row;
        }
    }

    /** The numbers from 0 up to {@code count}. */
    static int[] identity(int count) {
        int[] rows = new int[count];
        Arrays.setAll(rows, row -> row);
        return rows;
    }
}
