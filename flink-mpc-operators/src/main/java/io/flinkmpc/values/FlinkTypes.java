package io.flinkmpc.values;

import static java.util.Map.entry;

import io.flinkmpc.spi.ColumnType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;

/** The correspondence between Flink's type information and column types. */
@Internal
public final class FlinkTypes {
    // By class, because the Table API describes the same classes with type information of its own.
    private static final Map<Class<?>, ColumnType> BY_CLASS =
            Map.ofEntries(
                    entry(Boolean.class, ColumnType.BOOLEAN),
                    entry(Byte.class, ColumnType.TINYINT),
                    entry(Short.class, ColumnType.SMALLINT),
                    entry(Integer.class, ColumnType.INT),
                    entry(Long.class, ColumnType.BIGINT),
                    entry(Float.class, ColumnType.FLOAT),
                    entry(Double.class, ColumnType.DOUBLE),
                    entry(BigDecimal.class, ColumnType.DECIMAL),
                    entry(BigInteger.class, ColumnType.decimal(ColumnType.ANY, 0)),
                    entry(String.class, ColumnType.STRING),
                    entry(Character.class, ColumnType.STRING),
                    entry(byte[].class, ColumnType.BYTES),
                    entry(LocalDate.class, ColumnType.DATE),
                    entry(java.sql.Date.class, ColumnType.DATE),
                    entry(LocalTime.class, ColumnType.TIME),
                    entry(java.sql.Time.class, ColumnType.TIME),
                    entry(LocalDateTime.class, ColumnType.TIMESTAMP),
                    entry(java.sql.Timestamp.class, ColumnType.TIMESTAMP),
                    entry(Instant.class, ColumnType.INSTANT));

    private FlinkTypes() {}

    /** The column type of a field, which is OBJECT if SQL has no type for it. */
    public static ColumnType columnType(TypeInformation<?> field) {
        ColumnType type = BY_CLASS.get(field.getTypeClass());
        return type == null ? ColumnType.object(field) : type;
    }

    /** The type of the field that holds a result column in a {@code Row}. */
    public static TypeInformation<?> typeInformation(ColumnType type) {
        return switch (type.kind()) {
            case BOOLEAN -> Types.BOOLEAN;
            case TINYINT -> Types.BYTE;
            case SMALLINT -> Types.SHORT;
            case INT -> Types.INT;
            case BIGINT -> Types.LONG;
            case FLOAT -> Types.FLOAT;
            case DOUBLE -> Types.DOUBLE;
            case DECIMAL -> Types.BIG_DEC;
            case STRING -> Types.STRING;
            case BYTES -> PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO;
            case DATE -> Types.LOCAL_DATE;
            case TIME -> Types.LOCAL_TIME;
            case TIMESTAMP -> Types.LOCAL_DATE_TIME;
            case INSTANT -> Types.INSTANT;
            case OBJECT -> Objects.requireNonNull(type.objectType());
        };
    }
}
