package io.flinkmpc.local.conditions;

import io.flinkmpc.pages.Column;

/** The rows with the least and the greatest key of a column, for a binary tree of its ranges. */
final class Extremes {
    /** The rows under a leaf. */
    static final int LEAF = 8;

    private final Column keys;
    private final SortKeys order;
    private final int leaves;

    /** By node, from 1 at the root; -1 under a node past the last row. */
    private final int[] least;

    private final int[] most;

    Extremes(Column keys, SortKeys order) {
        this.keys = keys;
        this.order = order;
        this.leaves = leavesFor(keys.size());
        this.least = new int[2 * leaves];
        this.most = new int[2 * leaves];
        for (int node = 2 * leaves - 1; node > 0; node--) {
            if (node >= leaves) {
                int from = (node - leaves) * LEAF;
                int to = Math.min(keys.size(), from + LEAF);
                least[node] = scan(false, -1, from, to);
                most[node] = scan(true, -1, from, to);
            } else {
                least[node] = better(false, least[2 * node], least[2 * node + 1]);
                most[node] = better(true, most[2 * node], most[2 * node + 1]);
            }
        }
    }

    /** The leaves of the tree over so many rows: a power of 2. */
    static int leavesFor(int rows) {
        return Integer.highestOneBit(Math.max(1, 2 * ((rows + LEAF - 1) / LEAF) - 1));
    }

    int under(int node, boolean greatest) {
        return greatest ? most[node] : least[node];
    }

    /** The row with the extreme key among {@code best}, which may be -1, and a range. */
    int extend(boolean greatest, int best, int from, int to) {
        int firstLeaf = (from + LEAF - 1) / LEAF;
        int endLeaf = to / LEAF;
        if (firstLeaf >= endLeaf) {
            return scan(greatest, best, from, to);
        }
        int row = scan(greatest, scan(greatest, best, from, firstLeaf * LEAF), endLeaf * LEAF, to);
        for (int low = leaves + firstLeaf, high = leaves + endLeaf; low < high; ) {
            row = low % 2 == 1 ? better(greatest, row, under(low, greatest)) : row;
            row = high % 2 == 1 ? better(greatest, row, under(high - 1, greatest)) : row;
            low = (low + 1) / 2;
            high /= 2;
        }
        return row;
    }

    private int scan(boolean greatest, int best, int from, int to) {
        int found = best;
        for (int row = from; row < to; row++) {
            found = better(greatest, found, row);
        }
        return found;
    }

    private int better(boolean greatest, int row, int other) {
        if (row < 0 || other < 0) {
            return Math.max(row, other);
        }
        return order.compare(keys, other, keys, row) > 0 == greatest ? other : row;
    }
}
