package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.Dialect.Quoting;
import java.io.IOException;

/**
 * Finds a record's start from any offset of a file that nobody has read through.
 *
 * <p>A line end may lie inside quotes. So the text after it is tried both ways, and the way in
 * which some quote is misplaced loses. The guess is checked: the split before it fails if it ends
 * inside quotes.
 */
final class RecordStarts {
    private static final int WINDOW = 256 * 1024;
    private static final int MISPLACED = -1;

    private enum State {
        FIELD_START,
        BARE,
        QUOTED,
        AFTER_QUOTE
    }

    private RecordStarts() {}

    static long from(TextFile file, Dialect dialect, long offset) throws IOException {
        if (offset == 0 || offset == file.file().length()) {
            return offset;
        }
        long firstRow = file.skipLines(0, file.leadingLines());
        if (offset <= firstRow) {
            return firstRow;
        }
        long line = file.skipLines(offset, 1);
        if (dialect.quoting() == Quoting.NONE || line == file.file().length()) {
            return line;
        }
        byte[] window = file.file().bytes(line, WINDOW);
        if (firstLineEnd(window, dialect, State.FIELD_START) != MISPLACED) {
            return line;
        }
        int end = firstLineEnd(window, dialect, State.QUOTED);
        return end == MISPLACED || end == window.length ? line : file.skipLines(line + end, 1);
    }

    /**
     * The index of the first line end outside quotes, the length if none, or {@link #MISPLACED}.
     */
    private static int firstLineEnd(byte[] text, Dialect dialect, State start) {
        State state = start;
        int end = text.length;
        for (int at = 0; at < text.length; at++) {
            byte letter = text[at];
            if (state == State.QUOTED) {
                state = letter == '"' ? State.AFTER_QUOTE : state;
            } else if (letter == '\n' || letter == '\r') {
                end = Math.min(end, at);
                state = State.FIELD_START;
            } else if (letter == dialect.delimiter()) {
                state = State.FIELD_START;
            } else if (letter == '"') {
                if (state == State.BARE) {
                    return MISPLACED;
                }
                state = State.QUOTED;
            } else if (letter != ' ' && letter != '\t') {
                if (state == State.AFTER_QUOTE) {
                    return MISPLACED;
                }
                state = State.BARE;
            }
        }
        return end;
    }
}
