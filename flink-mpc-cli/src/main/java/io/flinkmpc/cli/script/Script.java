package io.flinkmpc.cli.script;

import io.flinkmpc.core.query.QueryException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The statements of a Flink SQL script. Flink parses a statement only once those before it have
 * run, so all that is known beforehand is where each one ends.
 */
public final class Script {
    /** A hint is no comment: it may be the last word of a statement. */
    private static final Pattern TOKEN =
            Pattern.compile(
                    "(--[^\\r\\n]*+|/\\*(?!\\+).*?\\*/)|/\\*.*?\\*/|'[^']*+'|`[^`]*+`|\"[^\"]*+\""
                            + "|[\\p{L}\\p{N}_$]++|:-|/\\*|\\S",
                    Pattern.DOTALL);

    private static final List<String> UNCLOSED = List.of("'", "`", "\"", "/*");
    private static final List<String> BLOCK = List.of("STATEMENT", "SET", "BEGIN");
    private static final int OPENING = 3;

    private final String text;
    private final List<Statement> statements;

    private Script(String text, List<Statement> statements) {
        this.text = text;
        this.statements = statements;
    }

    /**
     * The script in a text, unless that is a rule or one SELECT.
     *
     * @throws QueryException if a quote, a comment or a statement set is not closed
     */
    public static Optional<Script> of(String text) {
        List<MatchResult> tokens =
                TOKEN.matcher(text).results().filter(token -> token.start(1) < 0).toList();
        List<String> words =
                tokens.stream().map(token -> token.group().toUpperCase(Locale.ROOT)).toList();
        if (!isScript(words)) {
            return Optional.empty();
        }
        List<Statement> statements = new ArrayList<>();
        for (int from = 0; from < words.size(); ) {
            int to = endOfStatement(text, tokens, words, from);
            if (to > from) {
                statements.add(
                        new Statement(
                                text,
                                tokens.get(from).start(),
                                tokens.get(to - 1).end(),
                                List.copyOf(words.subList(from, Math.min(to, from + OPENING)))));
            }
            from = to + 1;
        }
        checkSets(statements);
        return Optional.of(new Script(text, statements));
    }

    private static boolean isScript(List<String> words) {
        int semicolon = words.indexOf(";");
        List<String> first = semicolon < 0 ? words : words.subList(0, semicolon);
        if (first.contains(":-")) {
            return false;
        }
        if (words.stream().skip(first.size()).anyMatch(word -> !word.equals(";"))) {
            return true;
        }
        // What is left of a mistyped rule starts with a name and a bracket, or with DISTINCT.
        return first.size() > 1
                && !List.of("SELECT", "WITH", "(", "DISTINCT").contains(first.get(0))
                && (first.get(0).equals("VALUES")
                        || (Character.isLetter(first.get(0).charAt(0))
                                && !first.get(1).equals("(")
                                && !first.get(1).equals(",")));
    }

    /** The index of the semicolon that ends a statement, or the number of words. */
    private static int endOfStatement(
            String text, List<MatchResult> tokens, List<String> words, int from) {
        boolean inBlock = false;
        for (int index = from; index < words.size(); index++) {
            String word = words.get(index);
            if (UNCLOSED.contains(word)) {
                throw QueryException.at(
                        text, tokens.get(index).start(), "This " + word + " is never closed");
            } else if (word.equals(";") && !inBlock) {
                return index;
            } else if (words.subList(Math.max(from, index - 2), index + 1).equals(BLOCK)) {
                inBlock = true;
            } else if (inBlock && word.equals("END")) {
                inBlock = !List.of(";", "BEGIN").contains(words.get(index - 1));
            }
        }
        if (inBlock) {
            throw withoutEnd(text, tokens.get(from).start());
        }
        return words.size();
    }

    /** A set without END would silently never run. */
    private static void checkSets(List<Statement> statements) {
        Optional<Statement> open = Optional.empty();
        for (Statement statement : statements) {
            if (statement.startsWith("BEGIN", "STATEMENT", "SET") && open.isEmpty()) {
                open = Optional.of(statement);
            } else if (statement.startsWith("END")) {
                if (open.isEmpty()) {
                    throw QueryException.at(
                            statement.script(), statement.start(), "No statement set has begun");
                }
                open = Optional.empty();
            }
        }
        if (open.isPresent()) {
            throw withoutEnd(open.get().script(), open.get().start());
        }
    }

    private static QueryException withoutEnd(String text, int start) {
        return QueryException.at(text, start, "This statement set has no END after its last ;");
    }

    /** The script as it was written. */
    public String text() {
        return text;
    }

    /** How many of its statements are queries, whose rows go to the command's output. */
    public long queries() {
        return statements.stream().filter(Statement::isQuery).count();
    }

    List<Statement> statements() {
        return statements;
    }
}
