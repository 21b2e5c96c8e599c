package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import io.flinkmpc.values.ByteStrings;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.Doubles;
import io.flinkmpc.values.KeyConversion;
import io.flinkmpc.values.Timestamps;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;

/** Encodes a rule's constants as keys of the columns that they filter. */
final class Constants {
    private Constants() {}

    /** An encoded value. */
    record Typed(ColumnType type, Cell cell) {}

    /**
     * A constant that is compared with a column. An exact number keeps its own digits, and one
     * beyond a floating type's range is infinite.
     */
    static Typed value(Term.Constant constant, Factor column) {
        Cell cell = key(constant, column);
        if (!(constant.value() instanceof Number number)) {
            return new Typed(column.type(), cell);
        }
        BigDecimal exact = new BigDecimal(number.toString());
        if (!column.type().isFloating()) {
            Decimals.write(exact, exact.scale(), cell);
            return new Typed(ColumnType.decimal(ColumnType.ANY, exact.scale()), cell);
        }
        if (cell.isNull()) {
            Doubles.write(exact.signum() * Double.POSITIVE_INFINITY, cell);
        }
        return new Typed(column.type(), cell);
    }

    /**
     * The key that the column's values must match: NULL if none can, as with 1.5 and an INT column.
     * A number is rounded to a FLOAT or DOUBLE column's type, and a string may spell a date or
     * time.
     *
     * @throws QueryException if the constant cannot be compared with the column
     */
    static Cell key(Term.Constant constant, Factor column) {
        ColumnType type = column.type();
        String mismatch =
                "Cannot compare the constant " + constant + " with " + column.description();
        Object value;
        try {
            value = constant.value() instanceof String text ? parse(text, type) : constant.value();
        } catch (DateTimeParseException e) {
            throw new QueryException(mismatch + ": " + e.getMessage(), e);
        }
        Kind kind = type.kind();
        boolean timestamp = kind == Kind.TIMESTAMP || kind == Kind.INSTANT;
        Cell key = new Cell();
        if (value instanceof Number && type.isNumeric()) {
            number(new BigDecimal(value.toString()), type, key);
        } else if (value instanceof String text && (kind == Kind.STRING || kind == Kind.BYTES)) {
            ByteStrings.write(text, key);
        } else if (value instanceof Boolean truth && kind == Kind.BOOLEAN) {
            key.setWord(truth ? 1 : 0);
        } else if (value instanceof LocalDate date && kind == Kind.DATE) {
            key.setWord(date.toEpochDay());
        } else if (value instanceof LocalDate date && timestamp) {
            Timestamps.write(date.atStartOfDay(), key);
        } else if (value instanceof LocalTime time && kind == Kind.TIME) {
            key.setWord(time.toNanoOfDay());
        } else if (value instanceof LocalDateTime moment && timestamp) {
            Timestamps.write(moment, key);
        } else {
            throw new QueryException(mismatch);
        }
        return key;
    }

    private static Object parse(String text, ColumnType type) {
        return switch (type.kind()) {
            case DATE -> LocalDate.parse(text);
            case TIME -> LocalTime.parse(text);
            case TIMESTAMP, INSTANT ->
                    text.contains(":")
                            ? LocalDateTime.parse(text.replace(' ', 'T'))
                            : LocalDate.parse(text);
            default -> text;
        };
    }

    private static void number(BigDecimal value, ColumnType type, Cell key) {
        if (type.isFloating()) {
            double nearest = type.kind() == Kind.FLOAT ? value.floatValue() : value.doubleValue();
            if (Double.isFinite(nearest)) {
                Doubles.writeKey(nearest, key);
            }
        } else if (!Decimals.writeKey(value, KeyConversion.scale(type), key)) {
            key.setNull();
        }
    }
}
