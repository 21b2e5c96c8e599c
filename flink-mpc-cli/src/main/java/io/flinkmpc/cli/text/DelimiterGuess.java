package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.text.FirstLines.Grid;
import io.flinkmpc.cli.text.FirstLines.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * A sample under one delimiter, and how much it then looks like a table.
 *
 * @param width the most frequent number of fields
 * @param regularity the share of the rows, from the first of that width on, that have that width
 * @param coverage the share of all rows that have that width
 * @param typedShare the share of the fields that are numbers, dates or truth values
 */
record DelimiterGuess(Grid grid, int width, double regularity, double coverage, double typedShare) {
    /** The guess under the delimiter that the user or the file names, else under the best one. */
    static DelimiterGuess of(FirstLines sample, TextOptions options, Demand demand)
            throws IOException {
        Optional<Character> told = options.delimiter().or(sample::announcedDelimiter);
        if (told.isPresent()) {
            return measure(sample.cut(told.get(), options));
        }
        List<DelimiterGuess> tables = new ArrayList<>();
        for (char delimiter : Dialect.DELIMITERS.toCharArray()) {
            if (delimiter != Dialect.SPACES && sample.text().indexOf(delimiter) >= 0) {
                tables.add(measure(sample.cut(delimiter, options)));
            }
        }
        Optional<DelimiterGuess> best =
                tables.stream().filter(guess -> guess.isTable(demand)).max(ranking(demand));
        DelimiterGuess words = measure(sample.cut(Dialect.SPACES, options));
        if (words.isTable(demand) && words.beats(best, sample, demand)) {
            return words;
        }
        if (best.isPresent()) {
            return best.get();
        }
        // One column, whose values may hold a delimiter that the first line lacks.
        DelimiterGuess commas = measure(sample.cut(',', options));
        boolean decimalCommas =
                commas.grid.rows().stream()
                        .filter(row -> row.width() > 1)
                        .allMatch(row -> String.join(",", row.texts()).matches("-?[\\d.]+,\\d+"));
        boolean single = commas.grid.rows().stream().allMatch(row -> row.width() == 1);
        boolean headed = !single && commas.grid.rows().get(0).width() == 1;
        if (headed && decimalCommas && commas.grid.rows().get(0).cells().get(0).isText()) {
            return measure(sample.cut(';', options));
        }
        return commas;
    }

    /** Of equal guesses, {@code max} keeps the first. */
    private static Comparator<DelimiterGuess> ranking(Demand demand) {
        return Comparator.comparing((DelimiterGuess guess) -> !guess.grid.malformed())
                .thenComparing(guess -> guess.regularity * guess.coverage)
                .thenComparing(guess -> guess.width == demand.arity())
                .thenComparing(DelimiterGuess::typedShare);
    }

    private static DelimiterGuess measure(Grid grid) {
        List<Row> rows = grid.rows().stream().filter(row -> !row.startsWithHash()).toList();
        rows = rows.isEmpty() ? grid.rows() : rows;
        Map<Integer, Integer> counts = new LinkedHashMap<>();
        rows.forEach(row -> counts.merge(row.width(), 1, Integer::sum));
        int width =
                counts.entrySet().stream()
                        .max(
                                Map.Entry.<Integer, Integer>comparingByValue()
                                        .thenComparing(entry -> entry.getKey() > 1))
                        .map(Map.Entry::getKey)
                        .orElse(0);
        double regular = counts.getOrDefault(width, 0);
        long below = rows.stream().dropWhile(row -> row.width() != width).count();
        List<SampledField> cells = rows.stream().flatMap(row -> row.cells().stream()).toList();
        return new DelimiterGuess(
                grid,
                width,
                regular / Math.max(1, below),
                regular / Math.max(1, rows.size()),
                cells.stream().filter(SampledField::isTyped).count() / Math.max(1.0, cells.size()));
    }

    private boolean isTable(Demand demand) {
        if (width < 2) {
            return false;
        }
        // A first line of one field is a title, unless the query expects that column alone.
        Row first = grid.rows().get(0);
        boolean named =
                first.width() == 1
                        && (demand.arity() == 1
                                || (demand.arity() == Demand.ANY_ARITY
                                        && demand.mentions(first.texts().get(0))));
        return !named;
    }

    /** Spaces are part of many values, so they are a delimiter only on good evidence. */
    private boolean beats(Optional<DelimiterGuess> best, FirstLines sample, Demand demand) {
        if (grid.malformed()) {
            return false;
        }
        String name = sample.file().file().path().getName().toLowerCase(Locale.ROOT);
        boolean saysOtherwise = name.matches(".*\\.[ct]sv(\\.gz)?");
        if (best.isPresent()) {
            return regularity == 1 && beats(best.get(), saysOtherwise, demand.arity());
        }
        if (demand.arity() != Demand.ANY_ARITY) {
            return demand.arity() > 1 || typedShare > 0.5;
        }
        boolean wordsUsed =
                demand.mentions("c2")
                        || grid.rows().get(0).texts().stream().anyMatch(demand::mentions);
        return typedShare > 0.5 || wordsUsed || (regularity == 1 && !saysOtherwise);
    }

    private boolean beats(DelimiterGuess rival, boolean nameSaysOtherwise, int arity) {
        boolean tidier = rival.grid.malformed() || coverage > rival.coverage;
        if (typedShare <= rival.typedShare || (rival.width == arity && !tidier)) {
            return false;
        }
        return tidier
                || width == arity
                || (typedShare > 0.5 && !nameSaysOtherwise && rival.grid.delimiter() != '\t');
    }
}
