package io.flinkmpc.sql.planner.dialect;

import java.util.Locale;
import java.util.Set;
import org.apache.flink.sql.parser.impl.Token;

/**
 * A token of Flink's lexer.
 *
 * @param kind the lexer's number for it, which differs between versions of Flink
 * @param image its text; empty at the end of the statement
 * @param end the place of its last character
 */
record Lexeme(int kind, String image, Place start, Place end) {
    /** The kind of a plain name. */
    private static final int NAME = SqlLexer.kindOf("x");

    static Lexeme of(Token token) {
        return new Lexeme(
                token.kind,
                token.image,
                new Place(token.beginLine, token.beginColumn),
                new Place(token.endLine, token.endColumn));
    }

    /** A token of its own for each parse, because the parser links them. */
    Token toToken() {
        Token token = new Token();
        token.kind = kind;
        token.image = image;
        token.beginLine = start.line();
        token.beginColumn = start.column();
        token.endLine = end.line();
        token.endColumn = end.column();
        return token;
    }

    String upper() {
        return image.toUpperCase(Locale.ROOT);
    }

    /** The name that it spells, if it is one. */
    String unquoted() {
        boolean quoted = image.length() > 2 && (image.startsWith("`") || image.startsWith("\""));
        return quoted ? image.substring(1, image.length() - 1) : image;
    }

    boolean is(String upper) {
        return image.equalsIgnoreCase(upper);
    }

    boolean isAny(Set<String> uppers) {
        return uppers.contains(upper());
    }

    /** Whether it is a name or a keyword, without quotes. */
    boolean isWord() {
        return kind == NAME
                || (!image.isEmpty()
                        && Character.isLetter(image.charAt(0))
                        && image.chars().allMatch(Character::isJavaIdentifierPart));
    }

    boolean isKeyword() {
        return kind != NAME && isWord();
    }

    Lexeme asName() {
        return new Lexeme(NAME, image, start, end);
    }

    /** This token, standing where another does. */
    Lexeme at(Lexeme other) {
        return new Lexeme(kind, image, other.start, other.end);
    }
}
