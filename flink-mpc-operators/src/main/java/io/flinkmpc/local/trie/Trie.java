package io.flinkmpc.local.trie;

import io.flinkmpc.local.hash.SortedGroups;
import java.util.Arrays;

/**
 * A relation as a tree of sorted value numbers, one level for each of its join attributes, with a
 * position in it. The children of a node at the last level are rows.
 */
final class Trie {
    /** The values of the nodes, by level. */
    final int[][] values;

    /** The nodes, or at the last index the rows, under the values chosen so far: from, to. */
    final int[] from;

    final int[] to;

    /** The rows of the relation, in the order of the tree. */
    final int[] rows;

    private final int[][] firstChild;
    private final int[] topNodes;

    /** The level whose nodes have one row each, so that both have the same numbers; or -1. */
    private final int levelOfRows;

    /**
     * Builds the tree.
     *
     * @param numbers for each level, the number of each row's value
     * @param domains for each level, a bound on its numbers
     */
    Trie(int rowCount, int[][] numbers, int[] domains) {
        int levels = numbers.length;
        int[] order = SortedGroups.identity(rowCount);
        for (int level = levels - 1; level >= 0; level--) {
            order = new SortedGroups(order, numbers[level], domains[level]).rows;
        }
        rows = order;
        values = new int[levels][rowCount];
        firstChild = new int[levels][rowCount + 1];
        int[] nodes = new int[levels + 1];
        for (int position = 0; position < rowCount; position++) {
            addRow(numbers, position, nodes);
        }
        for (int level = 0; level < levels; level++) {
            firstChild[level][nodes[level]] = nodes[level + 1];
        }
        levelOfRows = levels > 0 && nodes[levels - 1] == rowCount ? levels - 1 : -1;
        from = new int[levels + 1];
        to = new int[levels + 1];
        to[0] = nodes[0];
        topNodes = new int[levels == 0 ? 0 : domains[0]];
        Arrays.fill(topNodes, -1);
        for (int node = 0; levels > 0 && node < nodes[0]; node++) {
            topNodes[values[0][node]] = node;
        }
    }

    /** The first level at which two rows have different numbers, or the count of levels. */
    static int firstDifference(int[][] numbers, int row, int otherRow) {
        int level = 0;
        while (level < numbers.length && numbers[level][row] == numbers[level][otherRow]) {
            level++;
        }
        return level;
    }

    /** Adds the nodes that a row does not share with the one before; {@code nodes} counts them. */
    private void addRow(int[][] numbers, int position, int[] nodes) {
        int row = rows[position];
        int shared = position == 0 ? 0 : firstDifference(numbers, row, rows[position - 1]);
        for (int level = shared; level < numbers.length; level++) {
            values[level][nodes[level]] = numbers[level][row];
            firstChild[level][nodes[level]++] = nodes[level + 1];
        }
        nodes[numbers.length]++;
    }

    /** Moves under a node. */
    void enter(int level, int node) {
        boolean isRow = level == levelOfRows;
        from[level + 1] = isRow ? node : firstChild[level][node];
        to[level + 1] = isRow ? node + 1 : firstChild[level][node + 1];
    }

    /** Moves under the node with a value, if there is one. */
    boolean enterValue(int level, int value) {
        int node = level == 0 ? topNodes[value] : seek(level, from[level], value);
        if (node < 0 || node == to[level] || values[level][node] != value) {
            return false;
        }
        enter(level, node);
        return true;
    }

    /** The first node from {@code start} on whose value is not less, found by galloping. */
    int seek(int level, int start, int value) {
        int[] sorted = values[level];
        int end = to[level];
        int low = start;
        int step = 1;
        while (low + step <= end && sorted[low + step - 1] < value) {
            low += step;
            step <<= 1;
        }
        int high = Math.min(end, low + step - 1);
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
