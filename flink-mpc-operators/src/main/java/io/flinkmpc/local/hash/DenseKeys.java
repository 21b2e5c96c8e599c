package io.flinkmpc.local.hash;

import io.flinkmpc.pages.Column;

/** The numbers of one-word keys that lie close together, in an array indexed by the key. */
final class DenseKeys {
    private final long base;

    /** The number of each key plus 1; 0 where there is none. */
    private final int[] entries;

    /** Holds some keys, with room for any from {@code least} to {@code least + length - 1}. */
    DenseKeys(Column keys, long least, int length) {
        this.base = least;
        this.entries = new int[length];
        for (int number = 0; number < keys.size(); number++) {
            entries[(int) (keys.word(number) - base)] = number + 1;
        }
    }

    long footprint() {
        return 4L * entries.length;
    }

    boolean covers(long least, long most) {
        return isInside(least - base) && isInside(most - base) && least - base <= most - base;
    }

    private boolean isInside(long offset) {
        return offset >= 0 && offset < entries.length;
    }

    /** Numbers covered words, and appends the new ones to {@code keys}. */
    void add(long[] words, int from, int to, int[] numbers, Column keys) {
        for (int row = from; row < to; row++) {
            int offset = (int) (words[row] - base);
            if (entries[offset] == 0) {
                keys.addWord(words[row]);
                entries[offset] = keys.size();
            }
            numbers[row] = entries[offset] - 1;
        }
    }

    void find(Column column, int from, int to, int[] numbers) {
        long[] words = column.words();
        for (int row = from; row < to; row++) {
            long offset = words[row] - base;
            numbers[row] = isInside(offset) && column.isWord(row) ? entries[(int) offset] - 1 : -1;
        }
    }
}
