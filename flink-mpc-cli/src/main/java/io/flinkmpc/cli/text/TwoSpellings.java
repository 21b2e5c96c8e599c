package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.Chunk.Survey;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Finds one number that a column spells in two ways, such as the versions 1.1 and 1.10. That takes
 * two more passes, so it is done only where the first has shown that zeros are added unevenly.
 */
final class TwoSpellings {
    /** The distinct numbers with trailing zeros that are looked for. */
    private static final int MOST_NUMBERS = 200_000;

    private final List<Stretch> stretches = new ArrayList<>();
    private final Survey survey;
    private final int column;
    private final Spelling spelling;

    private record Stretch(TextScan scan, long start, long end) {}

    /** A field, with the digits after its decimal mark. */
    private record Written(String text, int places) {}

    TwoSpellings(List<TextScan> scans, Survey survey, int column, Spelling spelling) {
        BitSet only = new BitSet();
        only.set(column);
        this.survey = survey.of(only, Survey.ALL_ROWS);
        this.column = column;
        this.spelling = spelling;
        for (TextScan scan : scans) {
            scan.splits(List.of())
                    .forEach(split -> stretches.add(new Stretch(scan, split.start(), split.end())));
        }
    }

    /** Two spellings of one number, the shorter first. */
    Optional<List<String>> find() {
        Map<BigDecimal, Written> padded = new HashMap<>();
        stretches.parallelStream()
                .map(this::paddedIn)
                .toList()
                .forEach(own -> own.forEach(padded::putIfAbsent));
        return stretches.parallelStream()
                .flatMap(stretch -> otherSpellingIn(stretch, padded).stream())
                .findFirst();
    }

    /** The first numbers of a stretch whose fractions end in a zero. */
    private Map<BigDecimal, Written> paddedIn(Stretch stretch) {
        Map<BigDecimal, Written> padded = new HashMap<>();
        int most = Math.max(1, MOST_NUMBERS / stretches.size());
        NumberText number = new NumberText(spelling.decimalComma());
        forEachNumber(
                stretch,
                number,
                fields -> {
                    if (number.trailingZeros() > 0 && padded.size() < most) {
                        padded.putIfAbsent(
                                number.decimal().stripTrailingZeros(),
                                new Written(fields.text(column), number.scale()));
                    }
                });
        return padded;
    }

    private Optional<List<String>> otherSpellingIn(
            Stretch stretch, Map<BigDecimal, Written> padded) {
        List<String> found = new ArrayList<>();
        NumberText number = new NumberText(spelling.decimalComma());
        forEachNumber(
                stretch,
                number,
                fields -> {
                    Written other =
                            found.isEmpty()
                                    ? padded.get(number.decimal().stripTrailingZeros())
                                    : null;
                    if (other != null && other.places != number.scale()) {
                        found.add(other.text);
                        found.add(other.places < number.scale() ? 1 : 0, fields.text(column));
                    }
                });
        return found.isEmpty() ? Optional.empty() : Optional.of(found);
    }

    /** Gives each row whose field is a finite number, with that number parsed. */
    private void forEachNumber(Stretch stretch, NumberText number, Consumer<Fields> consumer) {
        Chunk.scan(
                stretch.scan.file(),
                stretch.start,
                stretch.end,
                stretch.scan.dialect(),
                survey,
                fields -> {
                    if (!fields.looksNull(column)
                            && number.parse(
                                    fields.bytes(), fields.start(column), fields.end(column))
                            && number.isFinite()) {
                        consumer.accept(fields);
                    }
                });
    }
}
