package io.flinkmpc.cli.script;

import java.util.List;
import java.util.Set;

/**
 * One statement of a script.
 *
 * @param start the offset of its first word in the script
 * @param end the offset after its last word, before the semicolon
 * @param opening its first few words, in upper case
 */
record Statement(String script, int start, int end, List<String> opening) {
    private static final Set<String> QUERIES = Set.of("SELECT", "WITH", "VALUES", "TABLE", "(");

    boolean startsWith(String... words) {
        return opening.size() >= words.length
                && opening.subList(0, words.length).equals(List.of(words));
    }

    boolean isQuery() {
        return QUERIES.contains(opening.get(0));
    }

    /** The line on which it starts, from 1. */
    int line() {
        return 1 + (int) script.chars().limit(start).filter(letter -> letter == '\n').count();
    }

    /** Its text after so much blank space that a parser's lines and columns are the script's. */
    String inPlace() {
        int column = start - script.lastIndexOf('\n', start) - 1;
        return "\n".repeat(line() - 1) + " ".repeat(column) + script.substring(start, end);
    }
}
