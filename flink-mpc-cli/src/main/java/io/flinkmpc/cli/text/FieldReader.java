package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Infinities;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import io.flinkmpc.spi.TupleSink;

/** Turns the fields of one column into values of its type. */
final class FieldReader {
    private static final long SECONDS_A_DAY = 86_400;
    private static final long NANOS_A_SECOND = 1_000_000_000;

    private final int column;
    private final int target;
    private final Kind kind;
    private final NumberText number;
    private final DateText date;

    FieldReader(int column, int target, ColumnType type, Spelling spelling) {
        this.column = column;
        this.target = target;
        this.kind = type.kind();
        this.number = new NumberText(spelling.decimalComma());
        this.date = new DateText(spelling.dayFirst());
    }

    /** Sets the sink's column, or returns false if the field is not of this type. */
    boolean read(Fields fields, TupleSink sink) {
        if (fields.looksNull(column) && !(kind == Kind.STRING && fields.isQuoted(column))) {
            sink.setNull(target);
            return true;
        }
        byte[] bytes = fields.bytes();
        int from = fields.start(column);
        int to = fields.end(column);
        switch (kind) {
            case STRING -> sink.setBytes(target, bytes, from, to - from);
            case BOOLEAN -> sink.setBoolean(target, bytes[from] == 't' || bytes[from] == 'T');
            case DATE, TIME, TIMESTAMP -> {
                return readTemporal(bytes, from, to, sink);
            }
            case BIGINT -> {
                long value = NumberText.plainInteger(bytes, from, to);
                if (value == NumberText.NOT_PLAIN) {
                    return readNumber(bytes, from, to, sink);
                }
                sink.setLong(target, value);
            }
            default -> {
                return readNumber(bytes, from, to, sink);
            }
        }
        return true;
    }

    private boolean readNumber(byte[] bytes, int from, int to, TupleSink sink) {
        if (!number.parse(bytes, from, to)) {
            return false;
        }
        if (kind == Kind.DOUBLE) {
            sink.setDouble(target, number.nearestDouble());
        } else if (kind == Kind.BIGINT) {
            sink.setLong(target, number.decimal().longValueExact());
        } else if (number.isCompact()) {
            sink.setUnscaled(target, number.unscaled(), number.scale());
        } else {
            sink.setObject(target, number.decimal());
        }
        return true;
    }

    private boolean readTemporal(byte[] bytes, int from, int to, TupleSink sink) {
        if (!date.parse(bytes, from, to)) {
            return readInfinity(Infinities.signOf(bytes, from, to), sink);
        }
        if (kind == Kind.DATE) {
            sink.setDate(target, date.epochDay());
        } else if (kind == Kind.TIME) {
            sink.setTime(target, date.nanoOfDay());
        } else {
            long second = date.epochDay() * SECONDS_A_DAY + date.nanoOfDay() / NANOS_A_SECOND;
            sink.setTimestamp(target, second, (int) (date.nanoOfDay() % NANOS_A_SECOND));
        }
        return true;
    }

    private boolean readInfinity(int sign, TupleSink sink) {
        if (sign == 0 || kind == Kind.TIME) {
            return false;
        }
        if (kind == Kind.DATE) {
            sink.setDate(target, Infinities.epochDay(sign));
        } else {
            sink.setObject(target, Infinities.timestamp(sign));
        }
        return true;
    }
}
