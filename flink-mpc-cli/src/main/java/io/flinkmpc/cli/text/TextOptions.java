package io.flinkmpc.cli.text;

import io.flinkmpc.core.query.QueryException;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * What the user said about one input; the reader works out the rest.
 *
 * @param input the input's name, for messages that suggest an option
 * @param values the options' values, by their names without dashes
 */
public record TextOptions(String input, Map<String, String> values) implements Serializable {
    private static final long serialVersionUID = 1L;

    public TextOptions {
        values = Map.copyOf(values);
    }

    /** The value of {@code --types}, which applies to every format. */
    public String types() {
        return values.getOrDefault("types", "");
    }

    TextOptions with(String option, String value) {
        Map<String, String> changed = new HashMap<>(values);
        changed.put(option, value);
        return new TextOptions(input, changed);
    }

    /** An option as the user would type it for this input. */
    String spell(String option, String value) {
        return "--" + option + " " + input + "=" + value;
    }

    Optional<Character> delimiter() {
        return get("delimiter").map(TextOptions::delimiter);
    }

    private static char delimiter(String value) {
        for (char known : Dialect.DELIMITERS.toCharArray()) {
            if (Dialect.nameOf(known).equalsIgnoreCase(value)) {
                return known;
            }
        }
        String letter = Map.of("\\t", "\t", "space", " ", "pipe", "|").getOrDefault(value, value);
        if (letter.length() != 1 || "\r\n\"".contains(letter)) {
            throw wrong("delimiter", value, "one character, comma, semicolon, tab, bar or spaces");
        }
        return letter.charAt(0);
    }

    Optional<Boolean> header() {
        return choice("header", List.of("yes", "true"), List.of("no", "false"));
    }

    Optional<Boolean> dayFirst() {
        return choice("dates", List.of("dmy"), List.of("mdy"));
    }

    Optional<Boolean> decimalComma() {
        return choice("decimal", List.of("comma", ","), List.of("point", "."));
    }

    Optional<Boolean> comments() {
        return choice("comments", List.of("yes", "true"), List.of("no", "false"));
    }

    boolean quotes() {
        return choice("quotes", List.of("yes", "true"), List.of("no", "false")).orElse(true);
    }

    boolean keepsEmptyRows() {
        return choice("empty-rows", List.of("keep"), List.of("skip")).orElse(false);
    }

    List<String> nulls() {
        return get("null").map(List::of).orElse(List.of("\\N", "NULL"));
    }

    Optional<Charset> encoding() {
        try {
            return get("encoding").map(Charset::forName);
        } catch (IllegalArgumentException e) {
            throw wrong(
                    "encoding",
                    get("encoding").orElseThrow(),
                    "a name such as utf-8 or windows-1251");
        }
    }

    Optional<Integer> skippedLines() {
        Optional<String> value = get("skip");
        if (value.isPresent() && !value.get().matches("\\d{1,9}")) {
            throw wrong("skip", value.get(), "a number of lines");
        }
        return value.map(Integer::valueOf);
    }

    private Optional<String> get(String option) {
        return Optional.ofNullable(values.get(option));
    }

    private Optional<Boolean> choice(String option, List<String> yes, List<String> no) {
        Optional<String> value = get(option).map(text -> text.toLowerCase(Locale.ROOT));
        if (value.isPresent() && !yes.contains(value.get()) && !no.contains(value.get())) {
            throw wrong(option, value.get(), yes.get(0) + " or " + no.get(0));
        }
        return value.map(yes::contains);
    }

    private static QueryException wrong(String option, Object value, String expected) {
        return new QueryException("--" + option + " takes " + expected + ", not '" + value + "'");
    }
}
