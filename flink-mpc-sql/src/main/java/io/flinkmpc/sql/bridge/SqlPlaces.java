package io.flinkmpc.sql.bridge;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.annotation.Internal;

/** Places in a SQL text, as Flink's parser counts them. */
@Internal
public final class SqlPlaces {
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n|\r|\n");
    private static final Pattern DOT = Pattern.compile("\\.\\s*(?=[`\"\\p{L}_])");

    private SqlPlaces() {}

    /** The offset of a line and column, both counted from 1. */
    public static int offset(String text, int line, int column) {
        Matcher breaks = LINE_BREAK.matcher(text);
        int start = 0;
        for (int passed = 1; passed < line && breaks.find(); passed++) {
            start = breaks.end();
        }
        int offset = Math.min(text.length(), start + Math.max(0, column - 1));
        // A keyword that stands for the second part of a name is reported at the dot.
        Matcher dot = DOT.matcher(text).region(offset, text.length());
        return dot.lookingAt() ? dot.end() : offset;
    }

    /**
     * Changes the case of the name at an offset. Nothing else ever changes, so the structure of the
     * query and all its offsets stay as they are.
     */
    public static String respell(String text, int offset, String name, String spelling) {
        String quote =
                text.startsWith("`", offset) ? "`" : text.startsWith("\"", offset) ? "\"" : "";
        String old = quoted(name, quote);
        if (!text.startsWith(old, offset) || !name.equalsIgnoreCase(spelling)) {
            return text;
        }
        return text.substring(0, offset)
                + quoted(spelling, quote)
                + text.substring(offset + old.length());
    }

    private static String quoted(String name, String quote) {
        return quote + name.replace(quote, quote + quote) + quote;
    }
}
