package io.flinkmpc.cli.output;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A buffer of CSV lines. Each field is followed by a comma, until its row ends. */
final class CsvLines {
    private static final int LONGEST_NUMBER = 24;
    private static final byte[] NULL_WORD = "NULL".getBytes(StandardCharsets.UTF_8);
    private static final byte[] NULL_ESCAPE = "\\N".getBytes(StandardCharsets.UTF_8);

    private final boolean[] needsQuotes = new boolean[256];
    private final boolean forSpreadsheets;
    private byte[] bytes = new byte[1024];
    private int length;

    CsvLines(int columns, boolean forSpreadsheets) {
        this.forSpreadsheets = forSpreadsheets;
        // With no comma on a line, a reader may take another mark for the delimiter.
        String marks = columns == 1 ? "\",\r\n;|\t" : "\",\r\n";
        marks.chars().forEach(mark -> needsQuotes[mark] = true);
    }

    void addNull() {
        reserve(1);
        bytes[length++] = ',';
    }

    /** Adds {@code unscaled} / 10^{@code scale}. */
    void addNumber(long unscaled, int scale) {
        reserve(LONGEST_NUMBER + scale);
        byte[] target = bytes;
        int start = length;
        if (unscaled < 0) {
            target[start++] = '-';
        }
        // Digits are taken from the negative, since the least long has no positive.
        long rest = unscaled < 0 ? unscaled : -unscaled;
        int digits = 1;
        for (long bound = -10; digits < 19 && rest <= bound; bound *= 10) {
            digits++;
        }
        int end = start + (scale == 0 ? digits : Math.max(digits, scale + 1) + 1);
        int point = scale == 0 ? -1 : end - scale - 1;
        for (int at = end - 1; at >= start; at--) {
            if (at == point) {
                target[at] = '.';
            } else {
                long quotient = rest / 10;
                target[at] = (byte) ('0' + quotient * 10 - rest);
                rest = quotient;
            }
        }
        target[end] = ',';
        length = end + 1;
    }

    /** Adds the spelling of a value that is not text, which needs no quotes. */
    void addPlain(String spelling) {
        reserve(spelling.length() + 1);
        for (int index = 0; index < spelling.length(); index++) {
            bytes[length++] = (byte) spelling.charAt(index);
        }
        bytes[length++] = ',';
    }

    void addText(String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        addText(encoded, encoded.length);
    }

    /** Adds UTF-8 text, in quotes if it would otherwise read back as something else. */
    void addText(byte[] text, int size) {
        reserve(2 * size + 4);
        boolean formula = forSpreadsheets && size > 0 && "=+-@\t\r".indexOf(text[0]) >= 0;
        if (!formula && isSafeBare(text, size)) {
            System.arraycopy(text, 0, bytes, length, size);
            length += size;
        } else {
            bytes[length++] = '"';
            if (formula) {
                bytes[length++] = '\'';
            }
            for (int index = 0; index < size; index++) {
                if (text[index] == '"') {
                    bytes[length++] = '"';
                }
                bytes[length++] = text[index];
            }
            bytes[length++] = '"';
        }
        bytes[length++] = ',';
    }

    private boolean isSafeBare(byte[] text, int size) {
        if (size == 0 || text[0] == '#' || isSpace(text[0]) || isSpace(text[size - 1])) {
            return false;
        }
        boolean marked = false;
        for (int index = 0; index < size; index++) {
            marked |= needsQuotes[text[index] & 0xFF];
        }
        return !marked && !spells(text, size, NULL_WORD) && !spells(text, size, NULL_ESCAPE);
    }

    private static boolean spells(byte[] text, int size, byte[] word) {
        return size == word.length && Arrays.equals(text, 0, size, word, 0, size);
    }

    private static boolean isSpace(byte letter) {
        return letter == ' ' || letter == '\t';
    }

    void endRow() {
        bytes[length - 1] = '\n';
    }

    byte[] bytes() {
        return bytes;
    }

    int length() {
        return length;
    }

    void clear() {
        length = 0;
    }

    private void reserve(int more) {
        if (bytes.length - length < more) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, length + more));
        }
    }
}
