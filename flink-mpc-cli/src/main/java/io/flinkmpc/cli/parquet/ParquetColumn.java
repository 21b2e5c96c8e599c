package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.output.ValueText;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import javax.annotation.Nullable;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.EnumLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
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
 * @param object gives the current value as an object
 * @param direct copies it without one, for the common types
 */
record ParquetColumn(
        ColumnType type, int places, Function<ColumnReader, Object> object, @Nullable Copy direct) {
    private static final long JULIAN_EPOCH = 2_440_588;
    private static final long NANOS_A_SECOND = 1_000_000_000;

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
            case INT96 -> boxed(ColumnType.TIMESTAMP, 9, reader -> int96(reader.getBinary()));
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
                    reader -> LocalDate.ofEpochDay(reader.getInteger()),
                    (reader, sink, column) -> sink.setDate(column, reader.getInteger()));
        }
        if (meaning instanceof TimeLogicalTypeAnnotation time) {
            long nanos = nanos(time.getUnit());
            return boxed(
                    ColumnType.TIME,
                    places(time.getUnit()),
                    reader -> LocalTime.ofNanoOfDay(word.applyAsLong(reader) * nanos));
        }
        if (meaning instanceof TimestampLogicalTypeAnnotation moment) {
            long nanos = nanos(moment.getUnit());
            return boxed(
                    ColumnType.TIMESTAMP,
                    places(moment.getUnit()),
                    reader -> timestamp(reader.getLong(), nanos));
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
            return boxed(ColumnType.STRING, 0, reader -> uuid(reader.getBinary()));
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

    /** Copies values as their own type, as text, or numbers as DOUBLE. */
    Copy copyAs(ColumnType wanted) {
        if (wanted.equals(type)) {
            return direct != null
                    ? direct
                    : (reader, sink, column) -> sink.setObject(column, object.apply(reader));
        }
        if (wanted.isFloating()) {
            return (reader, sink, column) ->
                    sink.setDouble(column, ((Number) object.apply(reader)).doubleValue());
        }
        return (reader, sink, column) -> sink.setString(column, ValueText.of(object.apply(reader)));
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

    private static LocalDateTime timestamp(long ticks, long nanosATick) {
        long ticksASecond = NANOS_A_SECOND / nanosATick;
        return LocalDateTime.ofEpochSecond(
                Math.floorDiv(ticks, ticksASecond),
                (int) (Math.floorMod(ticks, ticksASecond) * nanosATick),
                ZoneOffset.UTC);
    }

    private static LocalDateTime int96(Binary value) {
        ByteBuffer bytes = ByteBuffer.wrap(value.getBytes()).order(ByteOrder.LITTLE_ENDIAN);
        long nanoOfDay = bytes.getLong();
        LocalDate day = LocalDate.ofEpochDay(bytes.getInt() - JULIAN_EPOCH);
        return day.atStartOfDay().plusNanos(nanoOfDay);
    }

    private static String uuid(Binary value) {
        ByteBuffer bytes = ByteBuffer.wrap(value.getBytes());
        return new UUID(bytes.getLong(0), bytes.getLong(Long.BYTES)).toString();
    }
}
