package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.SampledField.Shape;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/** Finds the value to blame where a column of numbers or dates has turned out to be text. */
final class OddValues {
    /** After so many numbers or dates, text comes as a surprise. */
    private static final int TELLING_RUN = 3;

    /** The values that are looked at once the column is text. */
    private static final int LOOK_AHEAD = 200;

    /** A number with a currency, a per cent sign, an accountant's minus or wide digits. */
    private static final Pattern DRESSED_NUMBER =
            Pattern.compile(
                    "-?\\p{Sc}\\h?-?[\\d.,]+|-?[\\d.,]+\\h?[\\p{Sc}%-]|\\(\\p{Sc}?[\\d.,]+\\)"
                            + "|[\\uFF0C-\\uFF0E\\uFF10-\\uFF19]+");

    private final SampledField.Classifier classifier;
    private final Map<Shape, Long> shapes = new EnumMap<>(Shape.class);
    private long run;
    private int examined;
    @Nullable private Sighting first;
    @Nullable private Sighting breaker;
    @Nullable private Sighting quotedNull;

    /** A value, and its line within a chunk or, once merged, its place in words. */
    private record Sighting(String text, Shape shape, long line, String place) {
        Sighting placed(LongFunction<String> places) {
            return new Sighting(text, shape, line, places.apply(line));
        }
    }

    OddValues(SampledField.Classifier classifier) {
        this.classifier = classifier;
    }

    /** Takes note of a field, given whether the column is text with it. */
    void add(Fields fields, int column, boolean isText) {
        if (examined >= LOOK_AHEAD) {
            return;
        }
        if (fields.looksNull(column)) {
            if (quotedNull == null && fields.isQuoted(column)) {
                quotedNull = sight(fields, column, '"' + fields.text(column) + '"');
            }
        } else if (isText) {
            Sighting value = sight(fields, column, fields.excerpt(column));
            breaker = breaker == null ? value : breaker;
            shapes.merge(value.shape, 1L, Long::sum);
            examined++;
        } else if (run++ == 0) {
            first = sight(fields, column, fields.excerpt(column));
        }
    }

    private Sighting sight(Fields fields, int column, String text) {
        return new Sighting(text, classifier.classify(fields, column).shape(), fields.line(), "");
    }

    /** Adds the findings of the next chunk, whose lines the function puts into words. */
    void merge(OddValues next, LongFunction<String> places) {
        next.shapes.forEach((shape, count) -> shapes.merge(shape, count, Long::sum));
        if (next.first != null) {
            shapes.merge(next.first.shape, next.run, Long::sum);
        }
        if (breaker == null) {
            run += next.run;
            first = earlier(first, next.first, places);
            breaker = earlier(null, next.breaker, places);
        }
        quotedNull = earlier(quotedNull, next.quotedNull, places);
    }

    @Nullable
    private static Sighting earlier(
            @Nullable Sighting known, @Nullable Sighting next, LongFunction<String> places) {
        return known != null || next == null ? known : next.placed(places);
    }

    /** The first odd value and its place, unless the column seems to be meant as text. */
    Optional<String> culprit() {
        long numbers = shapes.getOrDefault(Shape.NUMBER, 0L);
        long others = shapes.getOrDefault(Shape.OTHER_VALUE, 0L);
        boolean mostlyTyped = Math.abs(numbers - others) > shapes.getOrDefault(Shape.TEXT, 0L);
        Shape usual = numbers > others ? Shape.NUMBER : Shape.OTHER_VALUE;
        Sighting odd = breaker == null ? quotedNull : breaker;
        if (run < TELLING_RUN && breaker != null && first != null && first.shape != usual) {
            odd = first;
        }
        return Optional.ofNullable(odd)
                .filter(
                        value ->
                                run >= TELLING_RUN
                                        || mostlyTyped
                                        || DRESSED_NUMBER.matcher(value.text).matches())
                .map(value -> "'" + value.text + "' on " + value.place);
    }
}
