package io.flinkmpc.pages;

import java.util.Arrays;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * A growing list of values, each a word, NULL or a byte string.
 *
 * <p>A column of words alone has no tags, and every loop over it takes a fast path. The word of a
 * byte string holds its offset and length in the column's heap.
 */
@Internal
public final class Column {
    static final byte WORD = 0;
    static final byte NULL = 1;
    static final byte BYTES = 2;

    private static final long[] NO_WORDS = {};
    private static final byte[] NO_BYTES = {};

    long[] words = NO_WORDS;
    @Nullable byte[] tags;
    byte[] heap = NO_BYTES;
    int heapSize;
    int size;

    /** Whether the heap belongs to another column, and must be copied before a write. */
    private boolean borrowed;

    /** A column that holds one word a number of times. */
    public static Column repeat(long word, int rows) {
        Column column = new Column();
        column.words = new long[rows];
        column.size = rows;
        Arrays.fill(column.words, word);
        return column;
    }

    /** A column over an array of words, which it keeps. */
    public static Column ofWords(long[] words) {
        Column column = new Column();
        column.words = words;
        column.size = words.length;
        return column;
    }

    public int size() {
        return size;
    }

    /** Whether every value is known to be a word. */
    public boolean isPlain() {
        return tags == null;
    }

    public boolean hasNulls() {
        for (int row = 0; tags != null && row < size; row++) {
            if (tags[row] == NULL) {
                return true;
            }
        }
        return false;
    }

    public boolean isWord(int row) {
        return tag(row) == WORD;
    }

    public boolean isNull(int row) {
        return tag(row) == NULL;
    }

    public boolean isBytes(int row) {
        return tag(row) == BYTES;
    }

    public long word(int row) {
        return words[row];
    }

    /** The word at a row, read as the bits of a double. */
    public double real(int row) {
        return Double.longBitsToDouble(words[row]);
    }

    /** The backing words, for tight loops; the array may be longer than the column. */
    public long[] words() {
        return words;
    }

    /** The array that holds the byte strings; valid until the next write. */
    public byte[] heap() {
        return heap;
    }

    public int offset(int row) {
        return (int) (words[row] >>> 32);
    }

    public int length(int row) {
        return (int) words[row];
    }

    /** The bytes that the values take in memory. */
    public long footprint() {
        return (tags == null ? 8L : 9L) * size + heapSize;
    }

    public void clear() {
        size = 0;
        heapSize = 0;
        tags = null;
        if (borrowed) {
            heap = NO_BYTES;
            borrowed = false;
        }
    }

    /** Becomes a number of words with arbitrary values, to be set one by one. */
    public void resetTo(int rows) {
        clear();
        reserve(rows);
        size = rows;
    }

    public void addWord(long word) {
        reserve(1);
        setWord(size++, word);
    }

    public void addReal(double value) {
        addWord(Double.doubleToRawLongBits(value));
    }

    public void addNull() {
        reserve(1);
        setNull(size++);
    }

    public void addBytes(byte[] bytes, int from, int length) {
        addWord(0);
        setBytes(size - 1, bytes, from, length);
    }

    public void add(Column source, int row) {
        addWord(0);
        set(size - 1, source, row);
    }

    public void setWord(int row, long word) {
        words[row] = word;
        if (tags != null) {
            tags[row] = WORD;
        }
    }

    public void setReal(int row, double value) {
        setWord(row, Double.doubleToRawLongBits(value));
    }

    public void setNull(int row) {
        words[row] = 0;
        tags()[row] = NULL;
    }

    /** Replaces a value. The bytes of the old one stay in the heap until the column is cleared. */
    public void setBytes(int row, byte[] bytes, int from, int length) {
        reserveHeap(length);
        System.arraycopy(bytes, from, heap, heapSize, length);
        words[row] = (long) heapSize << 32 | length;
        tags()[row] = BYTES;
        heapSize += length;
    }

    public void set(int row, Column source, int sourceRow) {
        switch (source.tag(sourceRow)) {
            case WORD -> setWord(row, source.words[sourceRow]);
            case NULL -> setNull(row);
            default ->
                    setBytes(row, source.heap, source.offset(sourceRow), source.length(sourceRow));
        }
    }

    /** Appends the values of {@code source} at {@code rows[from..to)}. */
    public void addRows(Column source, int[] rows, int from, int to) {
        reserve(to - from);
        if (tags == null && source.tags == null) {
            Words.gather(source.words, rows, from, to, words, size);
            size += to - from;
        } else if (source.hasNoBytes()) {
            Words.gather(source.words, rows, from, to, words, size);
            byte[] own = tags();
            for (int i = from; i < to; i++) {
                own[size++] = source.tag(rows[i]);
            }
        } else {
            for (int i = from; i < to; i++) {
                add(source, rows[i]);
            }
        }
    }

    /** Appends the values of {@code source} in the range {@code [from, to)}. */
    public void addRange(Column source, int from, int to) {
        reserve(to - from);
        if (tags == null && source.tags == null) {
            System.arraycopy(source.words, from, words, size, to - from);
            size += to - from;
        } else if (source.hasNoBytes()) {
            System.arraycopy(source.words, from, words, size, to - from);
            byte[] own = tags();
            for (int row = from; row < to; row++) {
                own[size++] = source.tag(row);
            }
        } else {
            for (int row = from; row < to; row++) {
                add(source, row);
            }
        }
    }

    /**
     * Becomes runs of {@code source}, without copying byte strings: valid while it is unchanged.
     *
     * @param step 0 to repeat the value at each start, 1 to take the values from there on
     * @param total the sum of the lengths
     */
    public void viewRuns(
            Column source, int[] starts, int[] lengths, int runs, int step, int total) {
        byte[] reusable = tags;
        clear();
        reserve(total);
        long[] into = words;
        long[] values = source.words;
        if (runs == total) {
            Words.gather(values, starts, 0, runs, into, 0);
        } else {
            for (int run = 0, at = 0; run < runs; at += lengths[run++]) {
                if (step == 0) {
                    Arrays.fill(into, at, at + lengths[run], values[starts[run]]);
                } else {
                    System.arraycopy(values, starts[run], into, at, lengths[run]);
                }
            }
        }
        size = total;
        byte[] sourceTags = source.tags;
        if (sourceTags != null) {
            boolean fits = reusable != null && reusable.length == into.length;
            byte[] own = reusable != null && fits ? reusable : new byte[into.length];
            for (int run = 0, at = 0; run < runs; at += lengths[run++]) {
                if (step == 0) {
                    Arrays.fill(own, at, at + lengths[run], sourceTags[starts[run]]);
                } else {
                    System.arraycopy(sourceTags, starts[run], own, at, lengths[run]);
                }
            }
            tags = own;
            heap = source.heap;
            borrowed = true;
        }
    }

    /** Whether two values have the same encoding. NULL equals NULL, as in a grouping. */
    public boolean same(int row, Column other, int otherRow) {
        byte tag = tag(row);
        if (tag != other.tag(otherRow)) {
            return false;
        }
        if (tag != BYTES) {
            return words[row] == other.words[otherRow];
        }
        int from = offset(row);
        int otherFrom = other.offset(otherRow);
        int otherTo = otherFrom + other.length(otherRow);
        return Arrays.equals(heap, from, from + length(row), other.heap, otherFrom, otherTo);
    }

    /** Whether no value lies in the heap, so that words and tags are all there is to copy. */
    boolean hasNoBytes() {
        return tags == null || heap.length == 0;
    }

    byte tag(int row) {
        return tags == null ? WORD : tags[row];
    }

    byte[] tags() {
        if (tags == null) {
            tags = new byte[words.length];
        }
        return tags;
    }

    void reserve(int more) {
        if (size + more > words.length) {
            words = Arrays.copyOf(words, Math.max(size + more, Math.max(8, size + (size >> 1))));
            if (tags != null) {
                tags = Arrays.copyOf(tags, words.length);
            }
        }
    }

    void reserveHeap(int more) {
        if (borrowed) {
            byte[] lent = heap;
            heap = NO_BYTES;
            borrowed = false;
            for (int row = 0; row < size; row++) {
                if (isBytes(row)) {
                    setBytes(row, lent, offset(row), length(row));
                }
            }
        }
        int needed = Math.addExact(heapSize, more);
        if (needed > heap.length) {
            heap = Arrays.copyOf(heap, Math.max(needed, Math.max(64, heapSize + (heapSize >> 1))));
        }
    }
}
