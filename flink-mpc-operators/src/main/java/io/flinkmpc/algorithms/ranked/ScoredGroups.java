package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.RowSorting;
import java.util.Arrays;
import java.util.BitSet;
import java.util.PriorityQueue;
import java.util.function.IntBinaryOperator;

/** The rows of a page by key, each group in the order of its scores once that is asked for. */
final class ScoredGroups {
    private final KeyTable keys;
    private final IntBinaryOperator order;
    private final int[][] rows;
    private final BitSet sorted = new BitSet();

    ScoredGroups(Page keyColumns, Column scores) {
        order = Scores.orderOf(scores);
        keys = new KeyTable(keyColumns.width());
        int[] groups = keys.add(keyColumns);
        int[] left = new int[keys.size()];
        for (int group : groups) {
            left[group]++;
        }
        rows = new int[left.length][];
        Arrays.setAll(rows, group -> new int[left[group]]);
        for (int row = groups.length - 1; row >= 0; row--) {
            rows[groups[row]][--left[groups[row]]] = row;
        }
    }

    int count() {
        return rows.length;
    }

    /** The group of each key, or -1. */
    int[] find(Page keyColumns) {
        return keys.find(keyColumns);
    }

    /** A group's rows in any order. */
    int[] rows(int group) {
        return rows[group];
    }

    int[] bestFirst(int group) {
        if (rows[group].length > 1 && !sorted.get(group)) {
            sorted.set(group);
            RowSorting.sort(rows[group], new int[rows[group].length], 0, rows[group].length, order);
        }
        return rows[group];
    }

    /** The best rows of a group that has more, with the worst of them at the head. */
    PriorityQueue<Integer> best(int group, int count) {
        PriorityQueue<Integer> best =
                new PriorityQueue<>(count, (left, right) -> order.applyAsInt(right, left));
        for (int row : rows[group]) {
            if (best.size() < count) {
                best.add(row);
            } else if (order.applyAsInt(row, best.element()) < 0) {
                best.remove();
                best.add(row);
            }
        }
        return best;
    }
}
