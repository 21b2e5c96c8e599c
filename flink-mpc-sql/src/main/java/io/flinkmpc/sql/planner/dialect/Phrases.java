package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Replaces the runs of tokens that Flink's grammar has no rule for by ones that it has. */
final class Phrases {
    /** {@code x::t} is parsed as {@code x[CAST(`::` AS t)]}, which binds as tightly. */
    static final String CAST_OPERAND = "::";

    /** A word after these starts a table or a value, or is an alias beyond doubt. */
    private static final Set<String> BEFORE_NAME =
            Set.of(
                    ("FROM JOIN AS ON AND OR NOT LIKE BETWEEN ESCAPE TO , . ( = < > <= >= <> != + - *"
                                    + " / % ||")
                            .split(" ", -1));

    /** Other engines' kinds of join that Flink would take for an alias. */
    private static final Set<String> FOREIGN_JOINS = Set.of("ASOF", "POSITIONAL");

    private static final Set<String> BEFORE_JOIN = Set.of("JOIN", "LEFT", "INNER");
    private static final Set<String> DECIMALS = Set.of("NUMERIC", "DECIMAL");
    private static final Pattern AMOUNT =
            Pattern.compile(
                    "(-?\\d{1,9}) *(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND)S?",
                    Pattern.CASE_INSENSITIVE);

    private final List<Lexeme> written;
    private final List<Lexeme> adjusted = new ArrayList<>();
    private final Map<Place, SemiJoins.Kind> semiJoins = new HashMap<>();
    private int next;

    Phrases(List<Lexeme> written) {
        this.written = written;
        while (next < written.size()) {
            if (!(cast() || semiJoin() || equality() || interval())) {
                refuseForeignJoin();
                adjusted.add(ahead(-1).is(".") && ahead(0).isWord() ? ahead(0).asName() : ahead(0));
                next++;
            }
        }
    }

    List<Lexeme> lexemes() {
        return adjusted;
    }

    /** The semi- and anti-joins. Each has become a plain JOIN at the place that it is filed by. */
    Map<Place, SemiJoins.Kind> semiJoins() {
        return semiJoins;
    }

    /** Before the first token and after the last is the end of the statement. */
    private Lexeme ahead(int distance) {
        int index = next + distance;
        return written.get(index < 0 || index >= written.size() ? written.size() - 1 : index);
    }

    private boolean replace(int count, String phrase) {
        adjusted.addAll(SqlLexer.phrase(phrase, ahead(0)));
        next += count;
        return true;
    }

    private boolean touches(String image) {
        Place end = ahead(0).end();
        return ahead(1).is(image)
                && ahead(1).start().equals(new Place(end.line(), end.column() + 1));
    }

    private boolean equality() {
        if (ahead(0).is("=") && touches("=")) {
            return replace(2, "=");
        }
        if (ahead(0).is("<=>")) {
            return replace(1, "IS NOT DISTINCT FROM");
        }
        return ahead(0).is("<=") && touches(">") && replace(2, "IS NOT DISTINCT FROM");
    }

    private boolean cast() {
        int colons = ahead(0).is("::") ? 1 : ahead(0).is(":") && touches(":") ? 2 : 0;
        if (colons == 0 || !ahead(colons).isWord()) {
            return false;
        }
        replace(colons, "[CAST(`" + CAST_OPERAND + "` AS");
        int length = lengthOfType();
        adjusted.addAll(written.subList(next, next + length));
        // A plain DECIMAL has no places in Flink, and would round what other engines keep.
        String digits = length == 1 && ahead(0).isAny(DECIMALS) ? "(38, 12)" : "";
        adjusted.addAll(SqlLexer.phrase(digits + ")]", ahead(length - 1)));
        next += length;
        return true;
    }

    private int lengthOfType() {
        int length = ahead(1).is("PRECISION") || ahead(1).is("VARYING") ? 2 : 1;
        if (ahead(length).is("(") && ahead(length + 2).is(")")) {
            length += 3;
        } else if (ahead(length).is("(") && ahead(length + 4).is(")")) {
            length += 5;
        }
        int zone = length + (ahead(length + 1).is("LOCAL") ? 3 : 2);
        return ahead(length).upper().startsWith("WITH") && ahead(zone).is("ZONE")
                ? zone + 1
                : length;
    }

    private boolean semiJoin() {
        int side = ahead(0).is("LEFT") || ahead(0).is("RIGHT") ? 1 : 0;
        Lexeme word = ahead(side);
        if (!(word.is("SEMI") || word.is("ANTI"))
                || !ahead(side + 1).is("JOIN")
                || ahead(-1).isAny(BEFORE_NAME)) {
            return false;
        }
        semiJoins.put(ahead(0).start(), new SemiJoins.Kind(word.is("ANTI"), ahead(0).is("RIGHT")));
        return replace(side + 2, "JOIN");
    }

    private void refuseForeignJoin() {
        Lexeme word = ahead(0);
        if (word.isAny(FOREIGN_JOINS)
                && ahead(1).isAny(BEFORE_JOIN)
                && !ahead(-1).isAny(BEFORE_NAME)) {
            for (int index = 1; index < written.size(); index++) {
                if (written.get(index).is(".") && written.get(index - 1).is(word.image())) {
                    return;
                }
            }
            throw word.start()
                    .refuse(
                            ("There is no %s JOIN: number the rows with ROW_NUMBER() OVER (...) and"
                                            + " join on that. For an alias, write AS %s")
                                    .formatted(word.upper(), word.image()));
        }
    }

    /** {@code INTERVAL 90 DAY} and {@code INTERVAL '3 months'}. */
    private boolean interval() {
        if (!ahead(0).is("INTERVAL")) {
            return false;
        }
        String first = ahead(1).image();
        boolean quoted = first.length() > 2 && first.startsWith("'");
        Matcher amount =
                AMOUNT.matcher(
                        quoted ? first.substring(1, first.length() - 1) : first + ahead(2).image());
        if (!amount.matches()) {
            return false;
        }
        boolean weeks = amount.group(2).equalsIgnoreCase("WEEK");
        long count = Long.parseLong(amount.group(1)) * (weeks ? 7 : 1);
        String unit = weeks ? "DAY" : amount.group(2);
        int digits = Long.toString(Math.abs(count)).length();
        return replace(
                quoted ? 2 : 3,
                "INTERVAL '" + count + "' " + unit + (digits > 2 ? "(" + digits + ")" : ""));
    }
}
