package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.text.FirstLines.Row;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Whether a row names the columns of the rows below it. */
enum HeaderGuess {
    HEADER,
    DATA,
    /** It is text like the rows below, but worded like a header. */
    LIKELY_HEADER,
    /** Nothing tells. It is kept, since a lost row is worse than one too many. */
    LIKELY_DATA;

    private static final Pattern LABEL =
            Pattern.compile(
                    "(?i)(.*[ _.])?(id|name|key|value|val|code|type|label|title|src|dst|source"
                            + "|target|dest|destination|origin|from|to|left|right|parent|child|node"
                            + "|user|person|customer|product|item|category|group|city|country|state"
                            + "|region|address|email|date|time|status|text|word|tag|note|comment"
                            + "|description|first|last|subject|object|count|col|column)s?[ _]?\\d?"
                            + "|(?-i:[a-z]+(Id|Name))");
    private static final Pattern GAP =
            Pattern.compile("(?i)n/?a|none|null|unknown|[-?]+|#[A-Z/0]+[!?]");
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    boolean isHeader() {
        return this == HEADER || this == LIKELY_HEADER;
    }

    static HeaderGuess of(Row first, List<Row> below, Demand demand) {
        Columns columns = new Columns(first, below);
        boolean contrast = columns.any(columns::isTextAboveValues);
        List<SampledField> typed = first.cells().stream().filter(SampledField::isTyped).toList();
        if (!typed.isEmpty()) {
            boolean years = typed.stream().allMatch(cell -> YEAR.matcher(cell.text()).matches());
            boolean labelled = first.cells().stream().anyMatch(HeaderGuess::isLabel);
            if ((labelled && (contrast || (years && typed.size() > 1)))
                    || columns.outnumber(typed.size())) {
                return LIKELY_HEADER;
            }
            return contrast ? LIKELY_DATA : DATA;
        }
        if (contrast) {
            boolean labelled = first.cells().stream().anyMatch(HeaderGuess::isLabel);
            boolean named =
                    first.cells().stream()
                            .filter(SampledField::isText)
                            .allMatch(cell -> demand.mentions(cell.text()));
            return labelled || named ? HEADER : weigh(columns);
        }
        return ofText(columns, demand);
    }

    /** Each word above numbers speaks for a header, and each word that comes again against. */
    private static HeaderGuess weigh(Columns columns) {
        long inFavour = 2 * columns.count(columns::isWordAboveValues);
        long against = columns.count(columns::recursAsWord) + columns.count(columns::recursIn);
        if (inFavour <= against) {
            return LIKELY_DATA;
        }
        return inFavour > 2 * against ? HEADER : LIKELY_HEADER;
    }

    /** Whether a row has text in columns of values, and next to no value of its own. */
    static boolean topsValues(Row row, List<Row> below) {
        Columns columns = new Columns(row, below);
        long typed = row.cells().stream().filter(SampledField::isTyped).count();
        return typed == 0 ? columns.any(columns::isTextAboveValues) : columns.outnumber(typed);
    }

    private static HeaderGuess ofText(Columns columns, Demand demand) {
        List<SampledField> cells =
                columns.first.cells().stream().filter(SampledField::isText).toList();
        boolean byName = demand.arity() == Demand.ANY_ARITY;
        boolean mentioned = cells.stream().anyMatch(cell -> demand.mentions(cell.text()));
        boolean numbered = byName && demand.words().stream().anyMatch(w -> w.matches("c\\d+"));
        if (cells.isEmpty() || (numbered && !mentioned)) {
            return DATA;
        }
        if (cells.stream().allMatch(HeaderGuess::isLabel) && !columns.all(columns::recurs)) {
            return HEADER;
        }
        boolean recurs = columns.any(columns::recurs);
        if (byName && mentioned && !numbered) {
            return recurs ? LIKELY_HEADER : HEADER;
        }
        long labels = cells.stream().filter(HeaderGuess::isLabel).count();
        if (recurs && labels > columns.count(columns::recurs) && !columns.any(columns::recursIn)) {
            return LIKELY_HEADER;
        }
        if (recurs || new HashSet<>(cells).size() < cells.size()) {
            return DATA;
        }
        if (cells.stream().allMatch(cell -> demand.mentions(cell.text()))
                || labels > 0
                || columns.all(columns::differsInForm)) {
            return LIKELY_HEADER;
        }
        return LIKELY_DATA;
    }

    private static boolean isLabel(SampledField cell) {
        return cell.isText() && cell.text().length() < 64 && LABEL.matcher(cell.text()).matches();
    }

    /** Compares the first row with the others, column by column. */
    private static final class Columns {
        private final Row first;
        private final List<Row> below;
        private final Set<String> forms;

        Columns(Row first, List<Row> below) {
            this.first = first;
            this.below = below;
            this.forms =
                    below.stream()
                            .flatMap(row -> row.cells().stream())
                            .filter(SampledField::isText)
                            .map(Columns::form)
                            .collect(Collectors.toSet());
        }

        /** The text, with all numbers alike: {@code user7} is as good as {@code user12}. */
        private static String form(SampledField cell) {
            return DIGITS.matcher(cell.text()).replaceAll("0");
        }

        boolean any(IntPredicate test) {
            return textColumns().anyMatch(test);
        }

        boolean all(IntPredicate test) {
            return textColumns().allMatch(test);
        }

        long count(IntPredicate test) {
            return textColumns().filter(test).count();
        }

        private IntStream textColumns() {
            return IntStream.range(0, first.width()).filter(at -> first.cells().get(at).isText());
        }

        boolean isTextAboveValues(int column) {
            return share(column, SampledField::isTyped) >= 0.5 && !recursIn(column);
        }

        /** A column of numbers may well start with a remark, such as "n/a". */
        boolean isWordAboveValues(int column) {
            return isTextAboveValues(column)
                    && !GAP.matcher(first.cells().get(column).text()).matches();
        }

        /** Whether the words above values are more than the values beside them. */
        boolean outnumber(long values) {
            return textColumns()
                            .filter(this::isWordAboveValues)
                            .mapToObj(first.cells()::get)
                            .distinct()
                            .count()
                    > values;
        }

        boolean recursIn(int column) {
            return share(column, first.cells().get(column)::equals) > 0;
        }

        boolean recurs(int column) {
            return forms.contains(form(first.cells().get(column)));
        }

        /** A single letter says little: it is as likely a name as a value. */
        boolean recursAsWord(int column) {
            return first.cells().get(column).text().length() > 1
                    && below.stream()
                            .anyMatch(row -> row.cells().contains(first.cells().get(column)));
        }

        /** Whether it is a lower-case word, and the values are not, or are much longer. */
        boolean differsInForm(int column) {
            SampledField top = first.cells().get(column);
            int length = top.text().length();
            Predicate<SampledField> alike =
                    cell -> isLowerCaseWord(cell) && (length > 1 || cell.text().length() == 1);
            return isLowerCaseWord(top) && share(column, alike) < 0.5;
        }

        private static boolean isLowerCaseWord(SampledField cell) {
            String text = cell.text();
            return text.equals(text.toLowerCase(Locale.ROOT))
                    && text.chars().allMatch(letter -> letter == '_' || Character.isLetter(letter));
        }

        private double share(int column, Predicate<SampledField> test) {
            List<SampledField> values =
                    below.stream()
                            .filter(row -> column < row.width())
                            .map(row -> row.cells().get(column))
                            .filter(cell -> !cell.isNull())
                            .toList();
            return values.stream().filter(test).count() / Math.max(1.0, values.size());
        }
    }
}
