package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.InterruptedIOException;
import java.io.Reader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;

/**
 * How the bytes of one file become lines.
 *
 * @param file the bytes
 * @param gzip whether they are compressed
 * @param encoding the name of their character set
 * @param markLength the bytes of the byte-order mark
 * @param leadingLines the lines above the first row: comments, title and header
 */
record TextFile(DataFile file, boolean gzip, String encoding, int markLength, long leadingLines)
        implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int BUFFER_SIZE = 64 * 1024;

    TextFile withEncoding(String other) {
        return new TextFile(file, gzip, other, markLength, leadingLines);
    }

    TextFile withLeadingLines(long lines) {
        return new TextFile(file, gzip, encoding, markLength, lines);
    }

    /** Whether a line end can be found from any byte offset. */
    boolean isSplittable() {
        Charset charset = Charset.forName(encoding);
        return !gzip
                && (charset.equals(StandardCharsets.UTF_8)
                        || (charset.canEncode()
                                && charset.newEncoder().maxBytesPerChar() == 1
                                && "\n".getBytes(charset)[0] == '\n'));
    }

    /** The bytes between two offsets of the file, uncompressed and without the byte-order mark. */
    InputStream bytes(long start, long end) throws IOException {
        InputStream range = new Range(file.open(start), end - start);
        try {
            InputStream stream =
                    gzip
                            ? new GZIPInputStream(range, BUFFER_SIZE)
                            : new BufferedInputStream(range, BUFFER_SIZE);
            stream.skipNBytes(start == 0 ? markLength : 0);
            return stream;
        } catch (IOException e) {
            range.close();
            throw e;
        }
    }

    /** The text between two offsets, without the leading lines. Wrong bytes make it throw. */
    Reader text(long start, long end) throws IOException {
        BufferedReader text =
                new BufferedReader(
                        new InputStreamReader(
                                bytes(start, end), Charset.forName(encoding).newDecoder()));
        try {
            long skipped = 0;
            while (start == 0 && skipped < leadingLines && text.readLine() != null) {
                skipped++;
            }
            return text;
        } catch (IOException e) {
            text.close();
            throw e;
        }
    }

    /** The offset after a number of line ends from {@code start}, or the end of the file. */
    long skipLines(long start, long lines) throws IOException {
        try (InputStream stream = new BufferedInputStream(file.open(start))) {
            long offset = start;
            long passed = 0;
            int next = stream.read();
            while (passed < lines && next >= 0) {
                int current = next;
                next = stream.read();
                offset++;
                if (current == '\n' || (current == '\r' && next != '\n')) {
                    passed++;
                }
            }
            return offset;
        }
    }

    @Override
    public String toString() {
        return file.toString();
    }

    /**
     * A stretch of a stream that must be there in full, and that a cancelled task stops reading.
     */
    private static final class Range extends InputStream {
        private final InputStream stream;
        private long left;

        Range(InputStream stream, long length) {
            this.stream = stream;
            this.left = length;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] target, int offset, int length) throws IOException {
            if (Thread.currentThread().isInterrupted()) {
                throw new InterruptedIOException("Reading was cancelled");
            }
            if (left == 0) {
                return -1;
            }
            int count = stream.read(target, offset, (int) Math.min(length, left));
            if (count < 0) {
                throw new IOException("The file became shorter while it was read");
            }
            left -= count;
            return count;
        }

        /** Java's gzip reader asks this to find out whether another member follows. */
        @Override
        public int available() {
            return (int) Math.min(left, Integer.MAX_VALUE);
        }

        @Override
        public void close() throws IOException {
            stream.close();
        }
    }
}
