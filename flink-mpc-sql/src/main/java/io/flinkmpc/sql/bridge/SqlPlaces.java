package io.flinkmpc.sql.bridge;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.annotation.Internal;

/** Places in a SQL text, as Flink's parser counts them. */
@Internal
public final class SqlPlaces {
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n|\r|\n");

    private SqlPlaces() {}

    /** The offset of a line and column, both counted from 1. */
    public static int offset(String text, int line, int column) {
        Matcher breaks = LINE_BREAK.matcher(text);
        int start = 0;
        for (int passed = 1; passed < line && breaks.find(); passed++) {
            start = breaks.end();
        }
        return Math.min(text.length(), start + Math.max(0, column - 1));
    }

    /**
     * Changes the case of the name at an offset. Nothing else ever changes, so the structure of the
     * query and all its offsets stay as they are.
     */
    public static String respell(String text, int offset, String written, String spelling) {
        return text.startsWith(written, offset) && written.equalsIgnoreCase(spelling)
                ? text.substring(0, offset) + spelling + text.substring(offset + written.length())
                : text;
    }
}
