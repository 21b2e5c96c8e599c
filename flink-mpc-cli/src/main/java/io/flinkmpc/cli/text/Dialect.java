package io.flinkmpc.cli.text;

import java.io.Serializable;
import java.util.List;

/**
 * How the lines of a table are cut into fields.
 *
 * @param delimiter what stands between fields; a space stands for any run of spaces and tabs
 * @param quoting how double quotes are read
 * @param comments which lines that start with {@code #} are comments
 * @param columns the number of columns
 * @param trailingDelimiter whether each row ends in one more, empty, field
 * @param nulls the unquoted spellings of NULL, besides the empty field
 * @param keepsEmptyRows whether a row of empty fields is a row of NULLs
 */
record Dialect(
        char delimiter,
        Quoting quoting,
        Comments comments,
        int columns,
        boolean trailingDelimiter,
        List<String> nulls,
        boolean keepsEmptyRows)
        implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Those that are tried, the least likely to be part of a value first. */
    static final String DELIMITERS = "\t;|, ";

    static final char SPACES = ' ';

    enum Quoting {
        NONE,
        STRICT,
        /** Spaces may stand around a quoted field, which takes a slower parser. */
        PADDED
    }

    enum Comments {
        NONE,
        /** Those that cannot well be rows: a space follows, or the number of fields is wrong. */
        EVIDENT,
        ALL
    }

    static String nameOf(char delimiter) {
        return switch (delimiter) {
            case '\t' -> "tab";
            case ';' -> "semicolon";
            case '|' -> "bar";
            case ',' -> "comma";
            case SPACES -> "spaces";
            default -> "'" + delimiter + "'";
        };
    }

    Dialect with(char otherDelimiter, Quoting otherQuoting) {
        return new Dialect(
                otherDelimiter,
                otherQuoting,
                comments,
                columns,
                trailingDelimiter,
                nulls,
                keepsEmptyRows);
    }

    boolean isComment(Fields fields) {
        return fields.startsWithHash()
                && comments != Comments.NONE
                && (comments == Comments.ALL || fields.startsLikeComment() || !fits(fields));
    }

    boolean isEmptyRow(Fields fields) {
        return fields.isBlank() && !(keepsEmptyRows && Math.max(1, fields.count()) == columns);
    }

    boolean fits(Fields fields) {
        return Math.max(1, fields.count()) == columns
                || (trailingDelimiter && fields.count() == columns + 1 && fields.endsEmpty());
    }
}
