package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.Cell.Shape;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.LongFunction;
import javax.annotation.Nullable;

/** Finds the value to blame where a column of numbers or dates has turned out to be text. */
final class OddValues {
    /** After so many numbers or dates, text comes as a surprise. */
    private static final int TELLING_RUN = 3;

    /** The values that are looked at once the column is text. */
    private static final int LOOK_AHEAD = 200;

    private final Cell.Classifier classifier;
    private final long[] shapes = new long[Shape.values().length];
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

    OddValues(Cell.Classifier classifier) {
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
            shapes[value.shape.ordinal()]++;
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
        Arrays.setAll(shapes, shape -> shapes[shape] + next.shapes[shape]);
        if (next.first != null) {
            shapes[next.first.shape.ordinal()] += next.run;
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

    /** The first odd value and its place, unless text is what the column mostly holds. */
    Optional<String> culprit() {
        long numbers = shapes[Shape.NUMBER.ordinal()];
        long others = shapes[Shape.OTHER_VALUE.ordinal()];
        boolean mostlyTyped = 2 * Math.max(numbers, others) > Arrays.stream(shapes).sum();
        Shape usual = numbers > others ? Shape.NUMBER : Shape.OTHER_VALUE;
        Sighting odd = breaker == null ? quotedNull : breaker;
        if (run < TELLING_RUN && breaker != null && first != null && first.shape != usual) {
            odd = first;
        }
        return Optional.ofNullable(odd)
                .filter(value -> run >= TELLING_RUN || mostlyTyped)
                .map(value -> "'" + value.text + "' on " + value.place);
    }
}
