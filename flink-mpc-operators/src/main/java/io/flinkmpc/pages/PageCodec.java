package io.flinkmpc.pages;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/**
 * Turns pages into bytes and back, for exchanges and spill files within one job.
 *
 * <p>A column is stored as its smallest word and each word's distance from it, in as few bytes as
 * the largest needs. Low bytes that are zero throughout, as in counts kept as doubles, are left
 * out. A column with NULLs or byte strings adds a tag for each row; its byte strings follow in row
 * order, and their lengths take the place of their words.
 */
@Internal
public final class PageCodec {
    private static final VarHandle LONGS = view(long[].class);
    private static final VarHandle INTS = view(int[].class);

    private static final int TAGGED = 0x10;
    private static final int WIDTH = 0x0F;
    private static final int DROPPED_AT = 5;

    /** Only distances of this many bytes are searched for low bytes that are always zero. */
    private static final int WIDE = 6;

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
        ColumnFormat[] formats = new ColumnFormat[page.width()];
        int length = PAGE_HEADER;
        for (int index = 0; index < formats.length; index++) {
            formats[index] = ColumnFormat.of(page.column(index), rows);
            length = Math.addExact(length, formats[index].length(rows));
        }
        byte[] bytes = new byte[length];
        INTS.set(bytes, 0, rows);
        INTS.set(bytes, 4, Math.toIntExact(page.footprint()));
        int at = PAGE_HEADER;
        for (int index = 0; index < formats.length; index++) {
            at = write(page.column(index), formats[index], rows, bytes, at);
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

    private static int write(
            Column column, ColumnFormat format, int rows, byte[] bytes, int start) {
        bytes[start] =
                (byte) (format.width | (format.tagged ? TAGGED : 0) | format.dropped << DROPPED_AT);
        LONGS.set(bytes, start + 1, format.base);
        int at = start + COLUMN_HEADER;
        Words.pack(
                format.words, rows, format.dropped == 0 ? format.base : 0, format.width, bytes, at);
        at += format.width * rows;
        if (format.tagged) {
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
        int width = bytes[start] & WIDTH;
        int dropped = (bytes[start] & 0xFF) >> DROPPED_AT;
        long base = (long) LONGS.get(bytes, start + 1);
        int first = column.size;
        int at = start + COLUMN_HEADER;
        column.reserve(rows);
        Words.unpack(bytes, at, rows, dropped == 0 ? base : 0, width, column.words, first);
        for (int row = first; dropped > 0 && row < first + rows; row++) {
            column.words[row] = base + (column.words[row] << (Byte.SIZE * dropped));
        }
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

    private static VarHandle view(Class<?> arrayType) {
        return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
    }

    /** How one column will be stored. */
    private static final class ColumnFormat {
        private long[] words;
        private long base;
        private int width;
        private int dropped;
        private boolean tagged;
        private int heapBytes;

        private ColumnFormat(long[] words) {
            this.words = words;
        }

        static ColumnFormat of(Column column, int rows) {
            ColumnFormat format = new ColumnFormat(column.words);
            if (!column.isPlain()) {
                format.words = Arrays.copyOf(column.words, rows);
                for (int row = 0; row < rows; row++) {
                    format.tagged |= !column.isWord(row);
                    if (column.isBytes(row)) {
                        format.words[row] = column.length(row);
                        format.heapBytes = Math.addExact(format.heapBytes, column.length(row));
                    }
                }
            }
            long[] bounds = Words.bounds(format.words, rows);
            format.base = bounds[0];
            format.width =
                    Long.BYTES - Long.numberOfLeadingZeros(bounds[1] - bounds[0]) / Byte.SIZE;
            if (format.width >= WIDE) {
                format.dropLowZeros(rows);
            }
            return format;
        }

        private void dropLowZeros(int rows) {
            long bits = 0;
            for (int row = 0; row < rows && (bits & 0xFF) == 0; row++) {
                bits |= words[row] - base;
            }
            dropped = Long.numberOfTrailingZeros(bits) / Byte.SIZE;
            if (dropped > 0) {
                long[] distances = new long[rows];
                Arrays.setAll(distances, row -> (words[row] - base) >>> (Byte.SIZE * dropped));
                words = distances;
                width -= dropped;
            }
        }

        int length(int rows) {
            return COLUMN_HEADER + width * rows + (tagged ? rows + heapBytes : 0);
        }
    }
}
