package io.flinkmpc.sql.planner.dialect;

import static java.util.Map.entry;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.flink.table.api.ValidationException;

/** Says where a statement stops making sense, and what to write there. */
final class SyntaxErrors {
    /** By the token that is blamed, or by that and the one before it. */
    private static final Map<String, String> ADVICE =
            Map.ofEntries(
                    entry("\"", "this quote is not closed, or holds nothing"),
                    entry("'", "this quote is not closed"),
                    entry("`", "this quote is not closed, or holds nothing"),
                    entry("[", "put a name in double quotes"),
                    entry("~", "write REGEXP(text, pattern)"),
                    entry("^", "write POWER(a, b)"),
                    entry("* *", "write POWER(a, b)"),
                    entry("/ /", "/ divides integers without a remainder"),
                    entry("&", "write AND"),
                    entry("OUTER JOIN", "write LEFT, RIGHT or FULL before OUTER"),
                    entry(", FROM", "remove the comma before it"),
                    entry("BY ALL", "list the columns, or their positions"),
                    entry(
                            "DISTINCT ON",
                            "keep the rows where ROW_NUMBER() OVER (...) is 1, in a subquery"),
                    entry("QUALIFY", "filter the window's result in an outer query"),
                    entry("SELECT TOP", "write LIMIT n at the end"),
                    entry("* EXCLUDE", "list the columns"),
                    entry("* REPLACE", "list the columns"),
                    entry("DIV", "/ divides integers without a remainder"),
                    entry("LATERAL VIEW", "write CROSS JOIN UNNEST(...)"),
                    entry("NOTNULL", "write IS NOT NULL"));

    private static final Set<String> BEFORE_NAME =
            Set.of("SELECT FROM JOIN BY ON WHERE AND OR , ( =".split(" ", -1));

    private SyntaxErrors() {}

    static ValidationException explain(List<Lexeme> lexemes, TokenParser.Stuck stuck) {
        int index = stuck.reach();
        if (stuck.getCause() instanceof CalciteContextException placed
                && placed.getCause() != null) {
            return new Place(placed.getPosLine(), placed.getPosColumn())
                    .refuse("Syntax error: " + placed.getCause().getMessage());
        }
        // A foreign word may pass for a name, so that the parser stops a little after it.
        for (int at = Math.max(1, index - 2); at <= index; at++) {
            Lexeme word = lexemes.get(at);
            String advice =
                    ADVICE.getOrDefault(
                            lexemes.get(at - 1).upper() + " " + word.upper(),
                            ADVICE.get(word.upper()));
            boolean fits = at == index || (word.isWord() && !word.is("JOIN"));
            if (advice != null && fits) {
                return word.start().refuse(at(word) + "; " + advice);
            }
        }
        Lexeme blamed = lexemes.get(index);
        Lexeme before = lexemes.get(Math.max(0, index - 1));
        if (blamed.image().isEmpty()) {
            return new Place(before.end().line(), before.end().column() + 1)
                    .refuse("Syntax error: the query ends too soon");
        }
        boolean mayBeName = blamed.isKeyword() && before.isAny(BEFORE_NAME);
        return blamed.start()
                .refuse(
                        at(blamed)
                                + (mayBeName
                                        ? "; if it is a name, write \""
                                                + blamed.image()
                                                + "\" with the quotes"
                                        : ""));
    }

    private static String at(Lexeme blamed) {
        return "Syntax error at \"" + blamed.image() + "\"";
    }
}
