package io.flinkmpc.values;

import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/** A reusable holder of one encoded value: NULL, a word or a string of bytes. */
@Internal
public final class Cell {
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
