package io.flinkmpc.cli.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** The record that has just been parsed. It holds the wanted fields as UTF-8, and is reused. */
final class Fields {
    private static final int EXCERPT = 60;

    private final boolean[] wanted;
    private final byte[][] nulls;
    private final int[] starts;
    private final int[] ends;
    private final boolean[] quoted;
    private byte[] bytes = new byte[1024];
    private int size;
    private int count;
    private long line;
    private boolean blank;
    private boolean endsEmpty;
    private boolean startsWithHash;
    private boolean startsLikeComment;

    Fields(BitSet wantedColumns, List<String> nullSpellings) {
        wanted = new boolean[wantedColumns.length()];
        wantedColumns.stream().forEach(column -> wanted[column] = true);
        nulls =
                nullSpellings.stream()
                        .map(text -> text.getBytes(StandardCharsets.UTF_8))
                        .toArray(byte[][]::new);
        starts = new int[wanted.length];
        ends = new int[wanted.length];
        quoted = new boolean[wanted.length];
    }

    void begin(long startingLine) {
        line = startingLine;
        size = 0;
        count = 0;
        blank = true;
        startsWithHash = false;
        if (wanted.length > 0) {
            // An empty line is one empty field, but the parser reports none.
            ends[0] = 0;
            quoted[0] = false;
        }
    }

    void markHash(boolean likeComment) {
        startsWithHash = true;
        startsLikeComment = likeComment;
    }

    void add(char[] chars, int from, int to, boolean inQuotes) {
        int column = count++;
        endsEmpty = from == to && !inQuotes;
        blank &= endsEmpty;
        if (column >= wanted.length || !wanted[column]) {
            return;
        }
        if (bytes.length - size < 3 * (to - from)) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + 3 * (to - from)));
        }
        byte[] target = bytes;
        int at = size;
        int seen = 0;
        for (int index = from; index < to; index++) {
            seen |= chars[index];
            target[at++] = (byte) chars[index];
        }
        if (seen >= 0x80) {
            byte[] encoded = new String(chars, from, to - from).getBytes(StandardCharsets.UTF_8);
            System.arraycopy(encoded, 0, target, size, encoded.length);
            at = size + encoded.length;
        }
        starts[column] = size;
        ends[column] = at;
        quoted[column] = inQuotes;
        size = at;
    }

    int count() {
        return count;
    }

    /** The line on which the record starts, from 1 at the start of what is parsed. */
    long line() {
        return line;
    }

    boolean isBlank() {
        return blank;
    }

    boolean endsEmpty() {
        return endsEmpty;
    }

    boolean startsWithHash() {
        return startsWithHash;
    }

    boolean startsLikeComment() {
        return startsWithHash && startsLikeComment;
    }

    byte[] bytes() {
        return bytes;
    }

    int start(int column) {
        return starts[column];
    }

    int end(int column) {
        return ends[column];
    }

    boolean isQuoted(int column) {
        return quoted[column];
    }

    /** Whether the field is empty or spells NULL, in quotes or not. */
    boolean looksNull(int column) {
        int from = starts[column];
        int length = ends[column] - from;
        if (length == 0) {
            return true;
        }
        for (byte[] spelling : nulls) {
            if (spelling.length == length
                    && spelling[0] == bytes[from]
                    && Arrays.equals(spelling, 0, length, bytes, from, from + length)) {
                return true;
            }
        }
        return false;
    }

    /** The start of a field, for a message. */
    String excerpt(int column) {
        String text = text(column);
        return text.length() > EXCERPT ? text.substring(0, EXCERPT) + "..." : text;
    }

    String text(int column) {
        return new String(
                bytes, starts[column], ends[column] - starts[column], StandardCharsets.UTF_8);
    }
}
