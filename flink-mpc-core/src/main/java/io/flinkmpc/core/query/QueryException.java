package io.flinkmpc.core.query;

import java.util.OptionalInt;
import javax.annotation.Nullable;

/** A wrong query, call or input: something that the user can mend. */
public class QueryException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;
    private static final int EXCERPT_RADIUS = 60;

    private final int position;

    public QueryException(String message) {
        this(message, -1);
    }

    public QueryException(String message, @Nullable Throwable cause) {
        super(message, cause);
        this.position = -1;
    }

    private QueryException(String message, int position) {
        super(message);
        this.position = position;
    }

    /** An error whose message gives line and column, and shows the place above a caret. */
    public static QueryException at(String text, int position, String problem) {
        int place = Math.max(0, Math.min(position, text.length()));
        int lineStart = text.lastIndexOf('\n', place - 1) + 1;
        int lineEnd = text.indexOf('\n', place) < 0 ? text.length() : text.indexOf('\n', place);
        long line = 1 + text.chars().limit(place).filter(letter -> letter == '\n').count();
        int column = 1 + text.codePointCount(lineStart, place);
        int from = Math.max(lineStart, place - EXCERPT_RADIUS);
        int to = Math.min(lineEnd, place + EXCERPT_RADIUS);
        String before = (from > lineStart ? "..." : "") + text.substring(from, place);
        String after = text.substring(place, to) + (to < lineEnd ? "..." : "");
        String excerpt = (before + after).replaceAll("\\p{Cc}", " ").stripTrailing();
        String caret = " ".repeat(before.codePointCount(0, before.length())) + "^";
        String where = " (line " + line + ", column " + column + ")";
        return new QueryException(problem + where + "\n  " + excerpt + "\n  " + caret, place);
    }

    /** The offset of the fault in the query's text, from 0, if it has one. */
    public OptionalInt position() {
        return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
    }
}
