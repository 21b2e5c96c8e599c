package io.flinkmpc.cli.text;

import java.io.IOException;
import java.io.Reader;

/** Passes text on, and remembers how it ends. */
final class TailReader extends Reader {
    private static final int KEPT = 8 * 1024;

    private final Reader text;
    private final char[] tail = new char[KEPT];
    private int size;
    private boolean cut;

    TailReader(Reader text) {
        this.text = text;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        int count = text.read(target, offset, length);
        if (count > 0) {
            int taken = Math.min(count, KEPT);
            int stays = Math.min(size, KEPT - taken);
            cut |= size + count > KEPT;
            System.arraycopy(tail, size - stays, tail, 0, stays);
            System.arraycopy(target, offset + count - taken, tail, stays, taken);
            size = stays + taken;
        }
        return count;
    }

    /** The last whole lines that were read, with LF between them. */
    String lastLines() {
        String lines = new String(tail, 0, size).replace("\r\n", "\n").replace('\r', '\n');
        return cut ? lines.substring(lines.indexOf('\n') + 1) : lines;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
