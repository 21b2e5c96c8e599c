package io.flinkmpc.sql.csv;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.Arrays;

/**
 * Cuts a file into lines and fields, for as long as it is plain: valid UTF-8 without control
 * characters, a record on each line, every field there, and quotes only around whole fields.
 */
final class PlainLines {
    private static final int BUFFER = 256 << 10;
    private static final int LONGEST_LINE = 16 << 20;
    private static final int NOT_PLAIN = -1;

    private final byte delimiter;
    private final int quote;
    private final CsvValues values;

    /** By byte: whether it is ordinary ASCII text, in a field without quotes. */
    private final boolean[] ordinary = new boolean[256];

    private final int[] starts;
    private final int[] ends;

    PlainLines(CsvDialect dialect, int fields, CsvValues values) {
        this.delimiter = dialect.delimiter();
        this.quote = dialect.quote();
        this.values = values;
        this.starts = new int[fields];
        this.ends = new int[fields];
        Arrays.fill(ordinary, ' ', 128, true);
        ordinary['\t'] = true;
        ordinary[delimiter] = false;
    }

    /** A filter may drop every row, and then nothing else would notice. */
    static void checkCancelled() throws InterruptedIOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException("The task was cancelled");
        }
    }

    /** Passes on line after line; false if it stopped at one that is not plain. */
    boolean read(InputStream text) throws IOException {
        byte[] bytes = new byte[BUFFER + 1];
        int size = text.readNBytes(bytes, 0, BUFFER);
        if (size > 0 && bytes[0] == (byte) 0xEF) {
            // Perhaps a byte order mark.
            return false;
        }
        while (size > 0) {
            checkCancelled();
            int capacity = bytes.length - 1;
            if (size < capacity && bytes[size - 1] != '\n') {
                bytes[size++] = '\n';
            }
            int end = size;
            while (end > 0 && bytes[end - 1] != '\n') {
                end--;
            }
            if (end == 0 && capacity < LONGEST_LINE) {
                capacity *= 2;
                bytes = Arrays.copyOf(bytes, capacity + 1);
            } else if (end == 0 || !readLines(bytes, end)) {
                return false;
            }
            size -= end;
            System.arraycopy(bytes, end, bytes, 0, size);
            size += text.readNBytes(bytes, size, capacity - size);
        }
        return true;
    }

    private boolean readLines(byte[] bytes, int end) {
        int at = 0;
        while (at < end) {
            at = cutLine(bytes, at);
            if (at == NOT_PLAIN || !values.add(bytes, starts, ends)) {
                return false;
            }
        }
        return true;
    }

    /** Notes the fields of a line, and returns where the next starts. */
    private int cutLine(byte[] bytes, int start) {
        int at = start;
        for (int field = 0; field < starts.length; field++) {
            if (field > 0 && bytes[at++] != delimiter) {
                return NOT_PLAIN;
            }
            at = bytes[at] == quote ? cutQuoted(bytes, at + 1, field) : cutBare(bytes, at, field);
            if (at == NOT_PLAIN) {
                return NOT_PLAIN;
            }
        }
        if (at == start) {
            return NOT_PLAIN;
        }
        // One delimiter too many is allowed, as in the files of TPC-H.
        at += bytes[at] == delimiter ? 1 : 0;
        at += bytes[at] == '\r' ? 1 : 0;
        return bytes[at] == '\n' ? at + 1 : NOT_PLAIN;
    }

    private int cutBare(byte[] bytes, int start, int field) {
        int at = start;
        while (true) {
            while (ordinary[bytes[at] & 0xFF]) {
                at++;
            }
            if (bytes[at] >= 0) {
                break;
            }
            int length = characterLength(bytes, at);
            if (length == 0) {
                return NOT_PLAIN;
            }
            at += length;
        }
        starts[field] = start;
        ends[field] = at;
        return at;
    }

    /** Moves the text up over each doubled quote. */
    private int cutQuoted(byte[] bytes, int start, int field) {
        int at = start;
        int end = start;
        while (bytes[at] != quote || bytes[++at] == quote) {
            int length =
                    bytes[at] < 0
                            ? characterLength(bytes, at)
                            : bytes[at] >= ' ' || bytes[at] == '\t' ? 1 : 0;
            if (length == 0) {
                return NOT_PLAIN;
            }
            for (; length > 0; length--) {
                bytes[end++] = bytes[at++];
            }
        }
        starts[field] = start;
        ends[field] = end;
        return at;
    }

    /** The bytes of a character beyond ASCII, or 0 if they are not well-formed UTF-8. */
    private static int characterLength(byte[] bytes, int at) {
        int lead = bytes[at] & 0xFF;
        int length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        int least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        int most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        for (int index = 1; index < length; index++) {
            int next = bytes[at + index] & 0xFF;
            if (next < least || next > most) {
                return 0;
            }
            least = 0x80;
            most = 0xBF;
        }
        return length;
    }
}
