package io.flinkmpc.core.query;

import io.flinkmpc.core.query.Token.Kind;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a rule's text into tokens, one at a time. */
final class Lexer {
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?(?:\\d+(?:\\.\\d+)?|\\.\\d+)(?:[eE][+-]?\\d+)?");
    private static final List<String> PAIRS = List.of(":-", "<=", ">=", "<>", "!=");
    private static final char BYTE_ORDER_MARK = 0xFEFF;

    private final String text;
    private final Matcher number;
    private int offset;

    Lexer(String text) {
        this.text = text;
        this.number = NUMBER.matcher(text);
    }

    /** The token that {@link #next} will give. */
    Token peek() {
        int start = offset;
        Token token = next();
        offset = start;
        return token;
    }

    Token next() {
        skipBlanks();
        int start = offset;
        if (start == text.length()) {
            return new Token(Kind.END, "", text.stripTrailing().length());
        }
        int first = text.codePointAt(start);
        if (first == '\'' || first == '"') {
            return quoted(Kind.STRING);
        } else if (first == '`') {
            return quoted(Kind.QUOTED_NAME);
        } else if (Names.isStart(first)) {
            offset = Names.endOfBare(text, start);
            return new Token(Kind.WORD, text.substring(start, offset), start);
        } else if (number.region(start, text.length()).lookingAt()) {
            offset = number.end();
            return new Token(Kind.NUMBER, number.group(), start);
        } else if (Character.isISOControl(first) || Character.getType(first) == Character.FORMAT) {
            throw QueryException.at(text, start, "Unexpected character U+%04X".formatted(first));
        }
        boolean pair = PAIRS.stream().anyMatch(symbol -> text.startsWith(symbol, start));
        offset += pair ? 2 : Character.charCount(first);
        return new Token(Kind.SYMBOL, text.substring(start, offset), start);
    }

    private void skipBlanks() {
        while (offset < text.length()) {
            char next = text.charAt(offset);
            if (next == '#' || text.startsWith("--", offset)) {
                int lineEnd = text.indexOf('\n', offset);
                offset = lineEnd < 0 ? text.length() : lineEnd;
            } else if (Character.isWhitespace(next)
                    || Character.isSpaceChar(next)
                    || next == BYTE_ORDER_MARK) {
                offset++;
            } else {
                return;
            }
        }
    }

    private Token quoted(Kind kind) {
        int start = offset;
        char quote = text.charAt(start);
        StringBuilder content = new StringBuilder();
        do {
            int close = text.indexOf(quote, offset + 1);
            if (close < 0) {
                throw QueryException.at(text, start, "This " + quote + " is never closed");
            }
            // From the second piece on, the opening quote is the second half of a doubled one.
            content.append(text, offset == start ? offset + 1 : offset, close);
            offset = close + 1;
        } while (offset < text.length() && text.charAt(offset) == quote);
        if (kind == Kind.QUOTED_NAME && content.length() == 0) {
            throw QueryException.at(text, start, "A name cannot be empty");
        }
        return new Token(kind, content.toString(), start);
    }
}
