package io.flinkmpc.pages;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.apache.flink.annotation.Internal;

/** Tuples as columns of equal length. A page with no columns still has a number of rows. */
@Internal
public final class Page {
    /** The rows that a page usually holds: enough for tight loops, few enough for the cache. */
    public static final int ROWS = 2048;

    /** About the bytes that a word takes in an exchange. */
    public static final int PACKED_WORD = 3;

    private final Column[] columns;
    private int rows;

    public Page(int width) {
        columns = new Column[width];
        Arrays.setAll(columns, index -> new Column());
    }

    /** A page over existing columns, which it shares. */
    public Page(int rows, Column... columns) {
        this.columns = columns;
        this.rows = rows;
    }

    /** One row of doubles. */
    public static Page ofReals(double... values) {
        Column[] columns = new Column[values.length];
        Arrays.setAll(columns, i -> Column.repeat(Double.doubleToRawLongBits(values[i]), 1));
        return new Page(1, columns);
    }

    /** The doubles of a row, from one column to the last. */
    public double[] reals(int row, int firstColumn) {
        double[] values = new double[columns.length - firstColumn];
        Arrays.setAll(values, i -> columns[firstColumn + i].real(row));
        return values;
    }

    /** The first columns, shared with this page. */
    public Page first(int count) {
        return new Page(rows, Arrays.copyOf(columns, count));
    }

    public int width() {
        return columns.length;
    }

    public int rows() {
        return rows;
    }

    public Column column(int index) {
        return columns[index];
    }

    /** Counts rows whose values the caller has added to each column. */
    public void endRows(int count) {
        rows += count;
    }

    /** The bytes that the tuples take in memory, counting at least one for each. */
    public long footprint() {
        long bytes = rows;
        for (Column column : columns) {
            bytes += column.footprint();
        }
        return bytes;
    }

    /** About the bytes that the tuples take in an exchange, where a word is packed. */
    public long roughWireBytes() {
        long bytes = (long) PACKED_WORD * columns.length * rows;
        if (!isPlain()) {
            for (int row = 0; row < rows; row++) {
                bytes += heapBytes(row);
            }
        }
        return bytes;
    }

    public void clear() {
        rows = 0;
        for (Column column : columns) {
            column.clear();
        }
    }

    /** Some of the columns, shared with this page. */
    public Page select(int... indexes) {
        Column[] selected = new Column[indexes.length];
        Arrays.setAll(selected, i -> columns[indexes[i]]);
        return new Page(rows, selected);
    }

    /** This page's columns followed by more, all shared. */
    public Page with(Column... more) {
        Column[] all = Arrays.copyOf(columns, columns.length + more.length);
        System.arraycopy(more, 0, all, columns.length, more.length);
        return new Page(rows, all);
    }

    /** This page's columns followed by another's, all shared. */
    public Page with(Page more) {
        return with(more.columns);
    }

    /** A copy of the rows at {@code selection[0..count)}. */
    public Page gather(int[] selection, int count) {
        Page copy = new Page(width());
        copy.addRows(this, selection, 0, count);
        return copy;
    }

    /**
     * The rows at {@code selection[0..count)}, sharing their byte strings with this page: a long
     * one that is taken many times costs no more memory. Valid while this page is unchanged.
     */
    public Page view(int[] selection, int count) {
        if (isPlain()) {
            return gather(selection, count);
        }
        int[] ones = new int[count];
        Arrays.fill(ones, 1);
        Page view = new Page(width());
        for (int i = 0; i < columns.length; i++) {
            view.columns[i].viewRuns(columns[i], selection, ones, count, 0, count);
        }
        view.rows = count;
        return view;
    }

    /** The bytes of the byte strings in a row. */
    long heapBytes(int row) {
        long bytes = 0;
        for (Column column : columns) {
            bytes += column.isBytes(row) ? column.length(row) : 0;
        }
        return bytes;
    }

    /** The rows that pass a test: this page itself when all do, else a {@link #view}. */
    public Page filter(IntPredicate test) {
        int[] selection = new int[rows];
        int count = 0;
        for (int row = 0; row < rows; row++) {
            if (test.test(row)) {
                selection[count++] = row;
            }
        }
        return count == rows ? this : view(selection, count);
    }

    public void addRow(Page source, int row) {
        for (int i = 0; i < columns.length; i++) {
            columns[i].add(source.columns[i], row);
        }
        rows++;
    }

    /** Appends the rows of {@code source} at {@code selection[from..to)}. */
    public void addRows(Page source, int[] selection, int from, int to) {
        for (int i = 0; i < columns.length; i++) {
            columns[i].addRows(source.columns[i], selection, from, to);
        }
        rows += to - from;
    }

    /** Appends the rows of {@code source} in the range {@code [from, to)}. */
    public void addRange(Page source, int from, int to) {
        for (int i = 0; i < columns.length; i++) {
            columns[i].addRange(source.columns[i], from, to);
        }
        rows += to - from;
    }

    /** Makes room for more rows at once, which spares the copies of growing step by step. */
    public void reserve(int moreRows) {
        for (Column column : columns) {
            column.reserve(moreRows);
        }
    }

    public boolean isPlain() {
        for (Column column : columns) {
            if (!column.isPlain()) {
                return false;
            }
        }
        return true;
    }

    /** Whether two rows have the same encoding in every column. */
    public boolean sameRow(int row, Page other, int otherRow) {
        for (int i = 0; i < columns.length; i++) {
            if (!columns[i].same(row, other.columns[i], otherRow)) {
                return false;
            }
        }
        return true;
    }
}
