package io.flinkmpc.pages;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/**
 * Turns pages into bytes and back, for exchanges and spill files within one job.
 *
 * <p>A column is stored as its smallest word and each word's distance from it, in 0, 1, 2, 4 or 8
 * bytes. A column with NULLs or byte strings adds a tag for each row; its byte strings follow in
 * row order, and their lengths take the place of their words.
 */
@Internal
public final class PageCodec {
    private static final VarHandle LONGS = view(long[].class);
    private static final VarHandle INTS = view(int[].class);
    private static final VarHandle SHORTS = view(short[].class);
    private static final int TAGGED = 0x10;
    private static final int PAGE_HEADER = 8;
    private static final int COLUMN_HEADER = 9;

    private PageCodec() {}

    /** The rows of an encoded page. */
    public static int rows(byte[] bytes) {
        return (int) INTS.get(bytes, 0);
    }

    /** About the bytes that an encoded page takes in memory once decoded. */
    public static int footprint(byte[] bytes) {
        return (int) INTS.get(bytes, 4);
    }

    public static byte[] encode(Page page) {
        int rows = page.rows();
        Layout[] layouts = new Layout[page.width()];
        int length = PAGE_HEADER;
        for (int index = 0; index < layouts.length; index++) {
            layouts[index] = Layout.of(page.column(index), rows);
            length = Math.addExact(length, layouts[index].length(rows));
        }
        byte[] bytes = new byte[length];
        INTS.set(bytes, 0, rows);
        INTS.set(bytes, 4, Math.toIntExact(page.footprint()));
        int at = PAGE_HEADER;
        for (int index = 0; index < layouts.length; index++) {
            at = write(page.column(index), layouts[index], rows, bytes, at);
        }
        return bytes;
    }

    /** Appends the rows of an encoded page to a page of the same width. */
    public static void decode(byte[] bytes, Page into) {
        int rows = rows(bytes);
        int at = PAGE_HEADER;
        for (int index = 0; index < into.width(); index++) {
            at = read(bytes, at, rows, into.column(index));
        }
        into.endRows(rows);
    }

    private static int write(Column column, Layout layout, int rows, byte[] bytes, int start) {
        bytes[start] = (byte) (layout.width | (layout.tagged ? TAGGED : 0));
        LONGS.set(bytes, start + 1, layout.base);
        int at = start + COLUMN_HEADER;
        pack(layout.words, layout.base, layout.width, rows, bytes, at);
        at += layout.width * rows;
        if (layout.tagged) {
            System.arraycopy(column.tags(), 0, bytes, at, rows);
            at += rows;
            for (int row = 0; row < rows; row++) {
                if (column.isBytes(row)) {
                    System.arraycopy(
                            column.heap, column.offset(row), bytes, at, column.length(row));
                    at += column.length(row);
                }
            }
        }
        return at;
    }

    private static int read(byte[] bytes, int start, int rows, Column column) {
        int width = bytes[start] & ~TAGGED;
        int first = column.size;
        int at = start + COLUMN_HEADER;
        column.reserve(rows);
        unpack(bytes, at, (long) LONGS.get(bytes, start + 1), width, rows, column.words, first);
        at += width * rows;
        if ((bytes[start] & TAGGED) != 0) {
            byte[] tags = column.tags();
            System.arraycopy(bytes, at, tags, first, rows);
            at += rows;
            int length = 0;
            for (int row = first; row < first + rows; row++) {
                if (tags[row] == Column.BYTES) {
                    int own = column.length(row);
                    column.words[row] = (long) (column.heapSize + length) << 32 | own;
                    length += own;
                }
            }
            column.reserveHeap(length);
            System.arraycopy(bytes, at, column.heap, column.heapSize, length);
            column.heapSize += length;
            at += length;
        } else if (column.tags != null) {
            Arrays.fill(column.tags, first, first + rows, Column.WORD);
        }
        column.size += rows;
        return at;
    }

    private static void pack(long[] words, long base, int width, int rows, byte[] bytes, int at) {
        if (width == 1) {
            for (int row = 0; row < rows; row++) {
                bytes[at + row] = (byte) (words[row] - base);
            }
        } else if (width == 2) {
            for (int row = 0; row < rows; row++) {
                SHORTS.set(bytes, at + 2 * row, (short) (words[row] - base));
            }
        } else if (width == 4) {
            for (int row = 0; row < rows; row++) {
                INTS.set(bytes, at + 4 * row, (int) (words[row] - base));
            }
        } else if (width == 8) {
            for (int row = 0; row < rows; row++) {
                LONGS.set(bytes, at + 8 * row, words[row] - base);
            }
        }
    }

    private static void unpack(
            byte[] bytes, int at, long base, int width, int rows, long[] words, int first) {
        if (width == 0) {
            Arrays.fill(words, first, first + rows, base);
        } else if (width == 1) {
            for (int row = 0; row < rows; row++) {
                words[first + row] = base + (bytes[at + row] & 0xFFL);
            }
        } else if (width == 2) {
            for (int row = 0; row < rows; row++) {
                words[first + row] = base + ((short) SHORTS.get(bytes, at + 2 * row) & 0xFFFFL);
            }
        } else if (width == 4) {
            for (int row = 0; row < rows; row++) {
                words[first + row] = base + ((int) INTS.get(bytes, at + 4 * row) & 0xFFFFFFFFL);
            }
        } else {
            for (int row = 0; row < rows; row++) {
                words[first + row] = base + (long) LONGS.get(bytes, at + 8 * row);
            }
        }
    }

    private static VarHandle view(Class<?> arrayType) {
        return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
    }

    /** How one column will be stored. */
    private static final class Layout {
        private long[] words;
        private long base;
        private int width;
        private boolean tagged;
        private int heapBytes;

        private Layout(long[] words) {
            this.words = words;
        }

        static Layout of(Column column, int rows) {
            Layout layout = new Layout(column.words);
            if (!column.isPlain()) {
                layout.words = Arrays.copyOf(column.words, rows);
                for (int row = 0; row < rows; row++) {
                    layout.tagged |= !column.isWord(row);
                    if (column.isBytes(row)) {
                        layout.words[row] = column.length(row);
                        layout.heapBytes = Math.addExact(layout.heapBytes, column.length(row));
                    }
                }
            }
            long least = Long.MAX_VALUE;
            long most = Long.MIN_VALUE;
            long[] words = layout.words;
            for (int row = 0; row < rows; row++) {
                least = Math.min(least, words[row]);
                most = Math.max(most, words[row]);
            }
            int bits = 64 - Long.numberOfLeadingZeros(most - least);
            layout.base = least;
            layout.width = bits == 0 ? 0 : bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
            return layout;
        }

        int length(int rows) {
            return COLUMN_HEADER + width * rows + (tagged ? rows + heapBytes : 0);
        }
    }
}
