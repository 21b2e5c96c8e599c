package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.Infinities;
import io.flinkmpc.cli.output.ValueText;
import io.flinkmpc.cli.parquet.StoredValues.Interval;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import javax.annotation.Nullable;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.EnumLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.JsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * How the values of one Parquet type are read.
 *
 * @param places the digits after the point of a DECIMAL, a TIME or a TIMESTAMP
 * @param object gives the current value as a number, a date or something that spells it
 * @param direct copies it without one, for the common types
 */
record ParquetColumn(
        ColumnType type, int places, Function<ColumnReader, Object> object, @Nullable Copy direct) {
    /** The seconds of an interval, each of whose three fields has 32 bits. */
    private static final ColumnType SECONDS = ColumnType.decimal(20, 3);

    /** Copies a reader's current value, which is not NULL. */
    @FunctionalInterface
    interface Copy {
        void apply(ColumnReader reader, TupleSink sink, int column);
    }

    static ParquetColumn of(PrimitiveType stored) {
        LogicalTypeAnnotation meaning = stored.getLogicalTypeAnnotation();
        return switch (stored.getPrimitiveTypeName()) {
            case BOOLEAN -> boxed(ColumnType.BOOLEAN, 0, ColumnReader::getBoolean);
            case FLOAT -> boxed(ColumnType.FLOAT, 0, ColumnReader::getFloat);
            case DOUBLE ->
                    new ParquetColumn(
                            ColumnType.DOUBLE,
                            0,
                            ColumnReader::getDouble,
                            (reader, sink, column) -> sink.setDouble(column, reader.getDouble()));
            case INT32, INT64 ->
                    ofInteger(meaning, stored.getPrimitiveTypeName() == PrimitiveTypeName.INT64);
            case INT96 ->
                    boxed(
                            ColumnType.TIMESTAMP,
                            9,
                            reader -> StoredValues.int96(reader.getBinary()));
            case BINARY, FIXED_LEN_BYTE_ARRAY -> ofBytes(meaning);
        };
    }

    private static ParquetColumn ofInteger(@Nullable LogicalTypeAnnotation meaning, boolean wide) {
        ToLongFunction<ColumnReader> word = wide ? ColumnReader::getLong : ColumnReader::getInteger;
        if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
            return new ParquetColumn(
                    ColumnType.decimal(decimal.getPrecision(), decimal.getScale()),
                    decimal.getScale(),
                    reader -> BigDecimal.valueOf(word.applyAsLong(reader), decimal.getScale()),
                    (reader, sink, column) -> sink.setUnscaled(column, word.applyAsLong(reader)));
        }
        if (meaning instanceof DateLogicalTypeAnnotation) {
            return new ParquetColumn(
                    ColumnType.DATE,
                    0,
                    reader -> LocalDate.ofEpochDay(StoredValues.epochDay(reader.getInteger())),
                    (reader, sink, column) ->
                            sink.setDate(column, StoredValues.epochDay(reader.getInteger())));
        }
        if (meaning instanceof TimeLogicalTypeAnnotation time) {
            long nanos = nanos(time.getUnit());
            ToLongFunction<ColumnReader> ofDay =
                    reader -> StoredValues.nanoOfDay(word.applyAsLong(reader), nanos);
            return new ParquetColumn(
                    ColumnType.TIME,
                    places(time.getUnit()),
                    reader -> ValueText.ofTime(ofDay.applyAsLong(reader)),
                    (reader, sink, column) -> sink.setTime(column, ofDay.applyAsLong(reader)));
        }
        if (meaning instanceof TimestampLogicalTypeAnnotation moment) {
            long nanos = nanos(moment.getUnit());
            return boxed(
                    ColumnType.TIMESTAMP,
                    places(moment.getUnit()),
                    reader -> StoredValues.timestamp(reader.getLong(), nanos));
        }
        boolean unsigned = meaning instanceof IntLogicalTypeAnnotation kind && !kind.isSigned();
        if (unsigned && wide) {
            return boxed(
                    ColumnType.decimal(20, 0),
                    0,
                    reader -> new BigDecimal(Long.toUnsignedString(reader.getLong())));
        }
        long mask = unsigned ? 0xFFFF_FFFFL : -1L;
        return new ParquetColumn(
                ColumnType.BIGINT,
                0,
                reader -> word.applyAsLong(reader) & mask,
                (reader, sink, column) -> sink.setLong(column, word.applyAsLong(reader) & mask));
    }

    private static ParquetColumn ofBytes(@Nullable LogicalTypeAnnotation meaning) {
        if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
            int scale = decimal.getScale();
            return boxed(
                    ColumnType.decimal(decimal.getPrecision(), scale),
                    scale,
                    reader -> new BigDecimal(new BigInteger(reader.getBinary().getBytes()), scale));
        }
        if (meaning instanceof UUIDLogicalTypeAnnotation) {
            return boxed(ColumnType.STRING, 0, reader -> StoredValues.uuid(reader.getBinary()));
        }
        if (meaning instanceof Float16LogicalTypeAnnotation) {
            return boxed(ColumnType.FLOAT, 0, reader -> StoredValues.float16(reader.getBinary()));
        }
        if (meaning instanceof IntervalLogicalTypeAnnotation) {
            return new ParquetColumn(
                    SECONDS,
                    0,
                    reader -> Interval.of(reader.getBinary()),
                    (reader, sink, column) ->
                            sink.setObject(column, Interval.of(reader.getBinary()).seconds()));
        }
        boolean text =
                meaning instanceof StringLogicalTypeAnnotation
                        || meaning instanceof EnumLogicalTypeAnnotation
                        || meaning instanceof JsonLogicalTypeAnnotation;
        // Old writers did not mark text, so bytes that are asked for as text are taken as UTF-8.
        return new ParquetColumn(
                text ? ColumnType.STRING : ColumnType.BYTES,
                0,
                reader -> reader.getBinary().toStringUsingUTF8(),
                (reader, sink, column) -> {
                    byte[] bytes = reader.getBinary().getBytesUnsafe();
                    sink.setBytes(column, bytes, 0, bytes.length);
                });
    }

    private static ParquetColumn boxed(
            ColumnType type, int places, Function<ColumnReader, Object> object) {
        return new ParquetColumn(type, places, object, null);
    }

    /** Copies values as their own type, as a wider one, or as text. */
    Copy copyAs(ColumnType wanted) {
        if (wanted.equals(type)) {
            return direct != null
                    ? direct
                    : (reader, sink, column) -> sink.setObject(column, object.apply(reader));
        }
        return switch (wanted.kind()) {
            case FLOAT, DOUBLE ->
                    (reader, sink, column) -> sink.setDouble(column, number(reader).doubleValue());
            case DECIMAL ->
                    (reader, sink, column) ->
                            sink.setObject(column, new BigDecimal(number(reader).toString()));
            case TIMESTAMP ->
                    (reader, sink, column) ->
                            sink.setObject(column, startOf((LocalDate) object.apply(reader)));
            default ->
                    (reader, sink, column) ->
                            sink.setObject(column, ValueText.of(object.apply(reader)));
        };
    }

    private static LocalDateTime startOf(LocalDate day) {
        int infinite = Infinities.signOfDay(day.toEpochDay());
        return infinite == 0 ? day.atStartOfDay() : Infinities.timestamp(infinite);
    }

    private Number number(ColumnReader reader) {
        Object value = object.apply(reader);
        return value instanceof Interval interval ? interval.seconds() : (Number) value;
    }

    static long nanos(TimeUnit unit) {
        return (long) Math.pow(10, 9 - places(unit));
    }

    private static int places(TimeUnit unit) {
        return switch (unit) {
            case MILLIS -> 3;
            case MICROS -> 6;
            case NANOS -> 9;
        };
    }
}
