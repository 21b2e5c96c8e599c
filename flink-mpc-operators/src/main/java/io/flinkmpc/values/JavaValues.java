package io.flinkmpc.values;

import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** Converts between the Java objects of one column and their encodings, for one thread. */
@Internal
public final class JavaValues implements Serializable {
    private static final long serialVersionUID = 1L;

    private final ColumnType type;
    private final @Nullable TypeSerializer<Object> serializer;
    private final DataInputDeserializer input = new DataInputDeserializer();
    private transient @Nullable DataOutputSerializer output;

    /** Takes the job's serializer settings, which only the kind OBJECT needs. */
    @SuppressWarnings("unchecked") // The column's values are of its declared type.
    public JavaValues(ColumnType type, SerializerConfig config) {
        this.type = type;
        TypeInformation<Object> objects = (TypeInformation<Object>) type.objectType();
        this.serializer = objects == null ? null : objects.createSerializer(config);
    }

    public ColumnType type() {
        return type;
    }

    /**
     * Encodes a value.
     *
     * @throws ClassCastException if it is not of the column's type
     */
    public void write(@Nullable Object value, Cell cell) {
        if (value == null) {
            cell.setNull();
            return;
        }
        switch (type.kind()) {
            case BOOLEAN -> cell.setWord((Boolean) value ? 1 : 0);
            case TINYINT -> cell.setWord((Byte) value);
            case SMALLINT -> cell.setWord((Short) value);
            case INT -> cell.setWord((Integer) value);
            case BIGINT -> cell.setWord((Long) value);
            case FLOAT -> Doubles.write((Float) value, cell);
            case DOUBLE -> Doubles.write((Double) value, cell);
            case DECIMAL -> writeDecimal(value, cell);
            case STRING ->
                    ByteStrings.write(
                            value instanceof Character ? value.toString() : (String) value, cell);
            case BYTES -> ByteStrings.write((byte[]) value, 0, ((byte[]) value).length, cell);
            case DATE -> cell.setWord(date(value).toEpochDay());
            case TIME -> cell.setWord(time(value).toNanoOfDay());
            case TIMESTAMP -> Timestamps.write(timestamp(value), cell);
            case INSTANT -> {
                Instant instant = (Instant) value;
                Timestamps.write(instant.getEpochSecond(), instant.getNano(), cell);
            }
            case OBJECT -> serialize(value, cell);
        }
    }

    /** Decodes a value, as the class that {@link FlinkTypes#typeInformation} names. */
    public @Nullable Object read(Cell cell) {
        if (cell.isNull()) {
            return null;
        }
        return switch (type.kind()) {
            case BOOLEAN -> cell.word() != 0;
            case TINYINT -> (byte) cell.word();
            case SMALLINT -> (short) cell.word();
            case INT -> (int) cell.word();
            case BIGINT -> cell.word();
            case FLOAT -> (float) Doubles.read(cell);
            case DOUBLE -> Doubles.read(cell);
            case DECIMAL -> Decimals.read(cell, type.scale());
            case STRING -> ByteStrings.readString(cell);
            case BYTES -> ByteStrings.readBytes(cell);
            case DATE -> LocalDate.ofEpochDay(cell.word());
            case TIME -> LocalTime.ofNanoOfDay(cell.word());
            case TIMESTAMP -> Timestamps.read(cell);
            case INSTANT -> Timestamps.readInstant(cell);
            case OBJECT -> deserialize(cell);
        };
    }

    private void writeDecimal(Object value, Cell cell) {
        BigDecimal decimal =
                value instanceof BigInteger whole ? new BigDecimal(whole) : (BigDecimal) value;
        if (!Decimals.write(decimal, type.scale(), cell)) {
            throw new IllegalArgumentException(decimal + " is not a " + type);
        }
    }

    private static LocalDate date(Object value) {
        return value instanceof java.sql.Date date ? date.toLocalDate() : (LocalDate) value;
    }

    @SuppressWarnings("JavaUtilDate") // toLocalTime alone would drop the milliseconds.
    private static LocalTime time(Object value) {
        return value instanceof java.sql.Time time
                ? new java.sql.Timestamp(time.getTime()).toLocalDateTime().toLocalTime()
                : (LocalTime) value;
    }

    private static LocalDateTime timestamp(Object value) {
        return value instanceof java.sql.Timestamp timestamp
                ? timestamp.toLocalDateTime()
                : (LocalDateTime) value;
    }

    private void serialize(Object value, Cell cell) {
        if (output == null) {
            output = new DataOutputSerializer(Long.SIZE);
        }
        output.clear();
        try {
            Objects.requireNonNull(serializer).serialize(value, output);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot serialize a " + type, e);
        }
        ByteStrings.write(output.getSharedBuffer(), 0, output.length(), cell);
    }

    private Object deserialize(Cell cell) {
        input.setBuffer(cell.bytes(), 0, ByteStrings.spell(cell));
        try {
            return Objects.requireNonNull(serializer).deserialize(input);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot deserialize a " + type, e);
        }
    }
}
