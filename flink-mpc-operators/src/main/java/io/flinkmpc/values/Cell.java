package io.flinkmpc.values;

import io.flinkmpc.pages.Column;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/** A reusable holder of one encoded value: NULL, a word or a string of bytes. */
@Internal
public final class Cell implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int NULL = -2;
    private static final int WORD = -1;

    /** The number of bytes, or one of the two marks above. */
    private int length = NULL;

    private long word;
    private byte[] bytes = new byte[16];

    public boolean isNull() {
        return length == NULL;
    }

    public boolean isWord() {
        return length == WORD;
    }

    public long word() {
        return word;
    }

    /** The buffer whose first {@link #length} bytes are the value. */
    public byte[] bytes() {
        return bytes;
    }

    public int length() {
        return length;
    }

    public void setNull() {
        length = NULL;
    }

    public void setWord(long value) {
        length = WORD;
        word = value;
    }

    public void setBytes(byte[] source, int from, int count) {
        System.arraycopy(source, from, resize(count), 0, count);
    }

    /** Makes this a string of {@code count} bytes and returns the buffer to write them to. */
    public byte[] resize(int count) {
        if (bytes.length < count) {
            bytes = new byte[Math.max(count, 2 * bytes.length)];
        }
        length = count;
        return bytes;
    }

    public void set(Cell other) {
        if (other.length >= 0) {
            setBytes(other.bytes, 0, other.length);
        } else {
            length = other.length;
            word = other.word;
        }
    }

    /** Copies a value out of a column, and returns this cell. */
    public Cell load(Column column, int row) {
        if (column.isWord(row)) {
            setWord(column.word(row));
        } else if (column.isNull(row)) {
            setNull();
        } else {
            setBytes(column.heap(), column.offset(row), column.length(row));
        }
        return this;
    }

    /** Replaces a value of a column. */
    public void store(Column column, int row) {
        if (length == WORD) {
            column.setWord(row, word);
        } else if (length == NULL) {
            column.setNull(row);
        } else {
            column.setBytes(row, bytes, 0, length);
        }
    }

    /** Appends to a column, and returns the bytes that this adds to its heap. */
    public int appendTo(Column column) {
        if (length == WORD) {
            column.addWord(word);
            return 0;
        }
        if (length == NULL) {
            column.addNull();
            return 0;
        }
        column.addBytes(bytes, 0, length);
        return length;
    }

    /** SQL's equality on values in the same key encoding: NULL equals nothing. */
    public boolean matches(Cell other) {
        if (length != other.length || length == NULL) {
            return false;
        }
        return length == WORD
                ? word == other.word
                : Arrays.equals(bytes, 0, length, other.bytes, 0, length);
    }
}
