package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Demand;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The names in a SQL text. Tables must have types before Flink can parse a query, and finding types
 * costs time, so this tells beforehand which tables and columns the query cannot be using.
 */
final class SqlWords {
    private static final Pattern TOKEN =
            Pattern.compile(
                    "--[^\\r\\n]*+|/\\*.*?\\*/|'[^']*+'|(?<quoted>(?:`[^`]*+`)++|(?:\"[^\"]*+\")++)"
                            + "|(?<plain>[\\p{L}\\p{M}\\p{N}_$]++|\\S)",
                    Pattern.DOTALL);
    private static final Set<String> BEFORE_ALL_COLUMNS =
            Set.of("select", "distinct", "all", ",", ".");
    private static final Set<String> BEFORE_COLUMN =
            Set.of(". , ( = < > + - * / select distinct where on and or not by when".split(" "));
    private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/");
    private static final Set<String> SUMS = Set.of("sum", "avg");
    private static final Set<String> AFTER_TABLE = Set.of("on", "using", "where", "join", ",", ")");

    private final List<String> tokens = new ArrayList<>();

    SqlWords(String sql) {
        Matcher token = TOKEN.matcher(sql);
        while (token.find()) {
            String quoted = token.group("quoted");
            String word = token.group("plain");
            if (quoted != null) {
                String quote = quoted.substring(0, 1);
                word = quoted.substring(1, quoted.length() - 1).replace(quote + quote, quote);
            }
            if (word != null) {
                tokens.add(word.toLowerCase(Locale.ROOT));
            }
        }
    }

    /** Whether the text starts with SELECT or WITH, and is not a rule of that name. */
    static boolean isSql(String text) {
        List<String> tokens = new SqlWords(text).tokens;
        String first = tokens.stream().dropWhile("("::equals).findFirst().orElse("");
        return (first.equals("select") || first.equals("with"))
                && !String.join("", tokens).contains("):-");
    }

    boolean mentions(String name) {
        return tokens.contains(name.toLowerCase(Locale.ROOT));
    }

    Demand demand(String table) {
        Set<String> all = new HashSet<>(tokens);
        Set<String> keys = possibleKeys();
        boolean everything = usesUnnamedColumns(table.toLowerCase(Locale.ROOT));
        return new Demand(
                Demand.ANY_ARITY,
                namesOfColumns(),
                (index, name) -> everything || all.contains(name.toLowerCase(Locale.ROOT)),
                (index, name) -> everything || keys.contains(name.toLowerCase(Locale.ROOT)));
    }

    /** The words that somewhere are not just a term of arithmetic, or what is summed. */
    private Set<String> possibleKeys() {
        Set<String> names = new HashSet<>();
        for (int index = 0; index < tokens.size(); index++) {
            int before = at(index - 1).equals(".") ? index - 3 : index - 1;
            boolean summed = at(before).equals("(") && SUMS.contains(at(before - 1));
            if (!summed
                    && !ARITHMETIC.contains(at(before))
                    && !ARITHMETIC.contains(at(index + 1))) {
                names.add(at(index));
            }
        }
        return names;
    }

    /** Words where a column can stand: not a keyword's place, a table's or an alias's. */
    private Set<String> namesOfColumns() {
        Set<String> names = new HashSet<>();
        for (int index = 1; index < tokens.size(); index++) {
            boolean qualifies = at(index + 1).equals(".") || at(index + 1).equals("(");
            if (BEFORE_COLUMN.contains(at(index - 1)) && !qualifies && !at(index).equals("from")) {
                names.add(at(index));
            }
        }
        return names;
    }

    private boolean usesUnnamedColumns(String table) {
        for (int index = 0; index < tokens.size(); index++) {
            boolean star = at(index).equals("*") && BEFORE_ALL_COLUMNS.contains(at(index - 1));
            int alias = at(index + 1).equals("as") ? index + 2 : index + 1;
            boolean renamed =
                    at(index).equals(table)
                            && at(alias + 1).equals("(")
                            && !AFTER_TABLE.contains(at(alias));
            if (star || renamed || at(index).equals("natural") || at(index).equals("table")) {
                return true;
            }
        }
        return false;
    }

    private String at(int index) {
        return index >= 0 && index < tokens.size() ? tokens.get(index) : "";
    }
}
