package io.flinkmpc.values;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/**
 * The encoding of STRING (as UTF-8) and BYTES.
 *
 * <p>Up to seven bytes sit in a word, first byte highest and with the length in the lowest byte, so
 * short codes join as fast as integers and such words order like their strings.
 */
@Internal
public final class ByteStrings {
    private static final int INLINE = Long.BYTES - 1;

    private ByteStrings() {}

    public static void write(byte[] bytes, int from, int length, Cell cell) {
        if (length > INLINE) {
            cell.setBytes(bytes, from, length);
            return;
        }
        long word = length;
        for (int i = 0; i < length; i++) {
            word |= (bytes[from + i] & 0xFFL) << shift(i);
        }
        cell.setWord(word);
    }

    /**
     * Encodes a string, allocating nothing if it is ASCII.
     *
     * @throws IllegalArgumentException if it holds half of a surrogate pair, which has no UTF-8
     */
    public static void write(String value, Cell cell) {
        int length = value.length();
        byte[] bytes = cell.resize(length);
        int seen = 0;
        for (int i = 0; i < length; i++) {
            char c = value.charAt(i);
            seen |= c;
            bytes[i] = (byte) c;
        }
        if (seen >= 0x80) {
            if (seen >= Character.MIN_SURROGATE) {
                requireWholePairs(value);
            }
            byte[] utf8 = value.getBytes(StandardCharsets.UTF_8);
            write(utf8, 0, utf8.length, cell);
        } else if (length <= INLINE) {
            write(bytes, 0, length, cell);
        }
    }

    /** Java would encode each lone surrogate as '?', which would make different keys equal. */
    private static void requireWholePairs(String value) {
        int at = 0;
        while (at < value.length()) {
            int codePoint = value.codePointAt(at);
            if (Character.getType(codePoint) == Character.SURROGATE) {
                throw new IllegalArgumentException(
                        "the string is not valid Unicode: half a surrogate pair at index " + at);
            }
            at += Character.charCount(codePoint);
        }
    }

    /** The number of bytes in an inline string. */
    public static int length(long word) {
        return (int) word & INLINE;
    }

    /** Copies an inline string to {@code target} and returns its length. */
    public static int copy(long word, byte[] target, int at) {
        int length = length(word);
        for (int i = 0; i < length; i++) {
            target[at + i] = (byte) (word >>> shift(i));
        }
        return length;
    }

    public static byte[] readBytes(Cell cell) {
        if (!cell.isWord()) {
            return Arrays.copyOf(cell.bytes(), cell.length());
        }
        byte[] bytes = new byte[length(cell.word())];
        copy(cell.word(), bytes, 0);
        return bytes;
    }

    public static String readString(Cell cell) {
        if (cell.isWord()) {
            int length = copy(cell.word(), cell.bytes(), 0);
            return new String(cell.bytes(), 0, length, StandardCharsets.UTF_8);
        }
        return new String(cell.bytes(), 0, cell.length(), StandardCharsets.UTF_8);
    }

    /** Orders by unsigned bytes, which for UTF-8 is the order of code points. */
    static int compare(Cell left, Cell right) {
        if (left.isWord() && right.isWord()) {
            return Long.compareUnsigned(left.word(), right.word());
        }
        return Arrays.compareUnsigned(left.bytes(), 0, spell(left), right.bytes(), 0, spell(right));
    }

    /** Makes sure that the cell's buffer holds the string, and returns its length. */
    static int spell(Cell cell) {
        return cell.isWord() ? copy(cell.word(), cell.bytes(), 0) : cell.length();
    }

    private static int shift(int index) {
        return Byte.SIZE * (INLINE - index);
    }
}
