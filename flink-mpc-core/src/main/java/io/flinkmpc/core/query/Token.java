package io.flinkmpc.core.query;

import java.util.Locale;

/** A word of a rule, with quotes removed, and the offset at which it starts. */
record Token(Kind kind, String text, int position) {
    private static final int SHOWN_LENGTH = 30;

    enum Kind {
        WORD,
        QUOTED_NAME,
        NUMBER,
        STRING,
        SYMBOL,
        END
    }

    boolean isSymbol(String symbol) {
        return kind == Kind.SYMBOL && text.equals(symbol);
    }

    boolean isKeyword(String keyword) {
        return kind == Kind.WORD && text.toLowerCase(Locale.ROOT).equals(keyword);
    }

    boolean isName() {
        return kind == Kind.QUOTED_NAME || (kind == Kind.WORD && !text.equals("_"));
    }

    /** How an error message refers to this token. */
    String describe() {
        if (kind == Kind.END) {
            return "the end of the rule";
        } else if (kind == Kind.STRING) {
            return "a string";
        }
        boolean cut = text.length() > SHOWN_LENGTH;
        return "'" + (cut ? text.substring(0, SHOWN_LENGTH) + "..." : text) + "'";
    }
}
