package io.flinkmpc.sql.csv;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import io.flinkmpc.sql.rows.ColumnTypes;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.stream.LongStream;
import javax.annotation.Nullable;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.TimestampType;

/**
 * Turns the fields of a line into a tuple, if each that is needed has its type's usual spelling.
 */
final class CsvValues {
    /** No number that is read from its digits has this value. */
    private static final long NO_NUMBER = Long.MIN_VALUE;

    private static final int MOST_DIGITS = 18;
    private static final int DATE_LENGTH = "2000-01-01".length();
    private static final int SECONDS_LENGTH = "2000-01-01 00:00:00".length();
    private static final int NANO_DIGITS = 9;
    private static final int NANOS_A_MILLI = 1_000_000;
    private static final long SECONDS_A_DAY = 86_400;

    /** Flink reads earlier dates in the Julian calendar. */
    private static final int FIRST_YEAR = 1583;

    private static final long[] POWERS_OF_TEN =
            LongStream.iterate(1, power -> power * 10).limit(MOST_DIGITS + 1).toArray();

    private final int[] fields;
    private final LogicalTypeRoot[] roots;
    private final ColumnType[] types;
    private final boolean[] dropsNanos;

    private final @Nullable byte[] nullLiteral;
    private final TupleSink sink;
    private long rows;

    /** Takes the columns of the tuples, and the field that each is read from. */
    CsvValues(RowType type, int[] fields, CsvDialect dialect, TupleSink sink) {
        this.fields = fields;
        this.roots = new LogicalTypeRoot[fields.length];
        this.types = new ColumnType[fields.length];
        this.dropsNanos = new boolean[fields.length];

        this.nullLiteral = dialect.nullLiteral();
        this.sink = sink;
        for (int column = 0; column < fields.length; column++) {
            roots[column] = type.getTypeAt(column).getTypeRoot();
            types[column] = ColumnTypes.internal(type.getTypeAt(column));
            dropsNanos[column] =
                    type.getTypeAt(column) instanceof TimestampType moment
                            && !ColumnTypes.keepsNanos(moment.getPrecision(), sink);
        }
    }

    static boolean canRead(LogicalType type) {
        return type.isAnyOf(LogicalTypeFamily.NUMERIC, LogicalTypeFamily.CHARACTER_STRING)
                || type.isAnyOf(
                        LogicalTypeRoot.BOOLEAN,
                        LogicalTypeRoot.DATE,
                        LogicalTypeRoot.TIMESTAMP_WITHOUT_TIME_ZONE);
    }

    /** The tuples so far. */
    long rows() {
        return rows;
    }

    /** Adds a line's tuple, or returns false. */
    boolean add(byte[] bytes, int[] starts, int[] ends) {
        for (int column = 0; column < fields.length; column++) {
            if (!set(column, bytes, starts[fields[column]], ends[fields[column]])) {
                return false;
            }
        }
        sink.endTuple();
        rows++;
        return true;
    }

    private boolean set(int column, byte[] bytes, int from, int to) {
        if (isNull(bytes, from, to)) {
            sink.setNull(column);
            return true;
        }
        return switch (roots[column]) {
            case CHAR, VARCHAR -> {
                sink.setBytes(column, bytes, from, to - from);
                yield true;
            }
            case BIGINT, INTEGER, SMALLINT, TINYINT -> setInteger(column, bytes, from, to);
            case DECIMAL ->
                    setDecimal(column, bytes, from, to) || setFromText(column, bytes, from, to);
            case DATE -> to - from == DATE_LENGTH && setDate(column, bytes, from);
            case TIMESTAMP_WITHOUT_TIME_ZONE -> setTimestamp(column, bytes, from, to);
            default -> setFromText(column, bytes, from, to);
        };
    }

    private boolean isNull(byte[] bytes, int from, int to) {
        byte[] literal = nullLiteral;
        if (literal == null || literal.length != to - from) {
            return false;
        }
        int index = 0;
        while (index < literal.length && literal[index] == bytes[from + index]) {
            index++;
        }
        return index == literal.length;
    }

    private boolean setInteger(int column, byte[] bytes, int from, int to) {
        boolean negative = from < to && bytes[from] == '-';
        long size = digits(bytes, negative ? from + 1 : from, to);
        return size == NO_NUMBER
                ? setFromText(column, bytes, from, to)
                : setInteger(column, negative ? -size : size);
    }

    private boolean setInteger(int column, long value) {
        sink.setLong(column, value);
        return switch (roots[column]) {
            case TINYINT -> value == (byte) value;
            case SMALLINT -> value == (short) value;
            case INTEGER -> value == (int) value;
            default -> true;
        };
    }

    /** Takes the numbers that need no rounding. */
    private boolean setDecimal(int column, byte[] bytes, int from, int to) {
        int scale = types[column].scale();
        int start = from < to && bytes[from] == '-' ? from + 1 : from;
        int point = start;
        while (point < to && bytes[point] != '.') {
            point++;
        }
        int places = Math.max(0, to - point - 1);
        long whole = digits(bytes, start, point);
        long fraction = point == to ? 0 : digits(bytes, point + 1, to);
        if (whole == NO_NUMBER
                || fraction == NO_NUMBER
                || places > scale
                || point - start + scale > Math.min(MOST_DIGITS, types[column].precision())) {
            return false;
        }
        long unscaled = whole * POWERS_OF_TEN[scale] + fraction * POWERS_OF_TEN[scale - places];
        sink.setUnscaled(column, start > from ? -unscaled : unscaled);
        return true;
    }

    private boolean setDate(int column, byte[] bytes, int from) {
        long day = epochDay(bytes, from);
        sink.setLong(column, day);
        return day != NO_NUMBER;
    }

    private boolean setTimestamp(int column, byte[] bytes, int from, int to) {
        int places = to - from - SECONDS_LENGTH - 1;
        int time = from + DATE_LENGTH + 1;
        if (places < -1
                || places > NANO_DIGITS
                || bytes[time - 1] != ' '
                || bytes[time + 2] != ':'
                || bytes[time + 5] != ':'
                || (places >= 0 && bytes[time + 8] != '.')) {
            return false;
        }
        long day = epochDay(bytes, from);
        long hour = digits(bytes, time, time + 2);
        long minute = digits(bytes, time + 3, time + 5);
        long second = digits(bytes, time + 6, time + 8);
        long fraction = places < 0 ? 0 : digits(bytes, time + 9, to);
        if (day == NO_NUMBER
                || (hour | minute | second | fraction) < 0
                || hour > 23
                || minute > 59
                || second > 59) {
            return false;
        }
        int nanos = (int) (fraction * POWERS_OF_TEN[NANO_DIGITS - places]);
        if (dropsNanos[column]) {
            nanos -= nanos % NANOS_A_MILLI;
        }
        sink.setTimestamp(column, day * SECONDS_A_DAY + (hour * 60 + minute) * 60 + second, nanos);
        return true;
    }

    /** Converts with the methods of Java's that Flink calls. */
    private boolean setFromText(int column, byte[] bytes, int from, int to) {
        String text = new String(bytes, from, to - from, StandardCharsets.UTF_8);
        try {
            switch (roots[column]) {
                case BOOLEAN -> sink.setBoolean(column, Boolean.parseBoolean(text.trim()));
                case FLOAT -> sink.setDouble(column, Float.parseFloat(text));
                case DOUBLE -> sink.setDouble(column, Double.parseDouble(text));
                case DECIMAL -> {
                    DecimalData value =
                            DecimalData.fromBigDecimal(
                                    new BigDecimal(text),
                                    types[column].precision(),
                                    types[column].scale());
                    if (value == null) {
                        return false;
                    }
                    sink.setObject(column, value.toBigDecimal());
                }
                default -> {
                    return setInteger(column, Long.parseLong(text.trim()));
                }
            }
            return true;
        } catch (NumberFormatException | ArithmeticException e) {
            return false;
        }
    }

    private static long epochDay(byte[] bytes, int from) {
        long year = digits(bytes, from, from + 4);
        long month = digits(bytes, from + 5, from + 7);
        long day = digits(bytes, from + 8, from + DATE_LENGTH);
        if (bytes[from + 4] != '-'
                || bytes[from + 7] != '-'
                || year < FIRST_YEAR
                || month < 1
                || month > 12
                || day < 1
                || day > Month.of((int) month).length(Year.isLeap(year))) {
            return NO_NUMBER;
        }
        return LocalDate.of((int) year, (int) month, (int) day).toEpochDay();
    }

    /** The value of 1 to 18 digits. */
    private static long digits(byte[] bytes, int from, int to) {
        long value = 0;
        int outside = (to - from - 1) | (MOST_DIGITS - (to - from));
        for (int at = from; at < to; at++) {
            int digit = bytes[at] - '0';
            outside |= digit | (9 - digit);
            value = value * 10 + digit;
        }
        return outside < 0 ? NO_NUMBER : value;
    }
}
