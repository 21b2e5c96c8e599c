package io.flinkmpc.cli.text;

import java.util.regex.Pattern;

/**
 * One field of a sample.
 *
 * @param text without quotes
 * @param shape what it looks like, taken alone
 */
record SampledField(String text, Shape shape) {
    private static final Pattern DECIMAL_COMMA =
            Pattern.compile("-?[\\d.]*\\d,(\\d{1,2}|\\d{4,})|-?(0|\\d{4,}|\\d+\\.[\\d.]+),\\d+");

    enum Shape {
        NULL,
        NUMBER,
        /** A date, a time or a truth value. */
        OTHER_VALUE,
        TEXT
    }

    /** Tells the shapes of fields. */
    static final class Classifier {
        private final NumberText point = new NumberText(false);
        private final NumberText comma = new NumberText(true);
        private final DateText dayFirst = new DateText(true);
        private final DateText monthFirst = new DateText(false);

        SampledField classify(Fields fields, int column) {
            byte[] bytes = fields.bytes();
            int from = fields.start(column);
            int to = fields.end(column);
            Shape shape = Shape.TEXT;
            if (fields.looksNull(column)) {
                shape = Shape.NULL;
            } else if (point.parse(bytes, from, to) || comma.parse(bytes, from, to)) {
                shape = Shape.NUMBER;
            } else if (dayFirst.parse(bytes, from, to)
                    || monthFirst.parse(bytes, from, to)
                    || ColumnProfile.isTruthValue(bytes, from, to)) {
                shape = Shape.OTHER_VALUE;
            }
            return new SampledField(fields.text(column), shape);
        }
    }

    boolean isText() {
        return shape == Shape.TEXT;
    }

    boolean isNull() {
        return shape == Shape.NULL;
    }

    /** Whether it is a number, a date, a time or a truth value. */
    boolean isTyped() {
        return !isText() && !isNull();
    }

    /** Whether it is a number whose comma cannot be one between thousands. */
    boolean hasDecimalComma() {
        return shape == Shape.NUMBER && text.contains(",") && DECIMAL_COMMA.matcher(text).matches();
    }
}
