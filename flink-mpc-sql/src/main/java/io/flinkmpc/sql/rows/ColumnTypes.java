package io.flinkmpc.sql.rows;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.util.Optional;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.runtime.typeutils.ExternalTypeInfo;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** The column type that holds each of Flink's logical types. */
@Internal
public final class ColumnTypes {
    private ColumnTypes() {}

    /** For values that only Flink reads again: dates, times and intervals stay plain numbers. */
    public static ColumnType internal(LogicalType type) {
        return switch (type.getTypeRoot()) {
            case DATE, TIME_WITHOUT_TIME_ZONE, INTERVAL_YEAR_MONTH -> ColumnType.INT;
            case INTERVAL_DAY_TIME -> ColumnType.BIGINT;
            default -> scalar(type).orElseGet(() -> ColumnType.object(InternalTypeInfo.of(type)));
        };
    }

    /**
     * Whether a timestamp goes to a sink with its digits past the millisecond. Flink's readers
     * deliver them whatever the type says. Its exchanges then drop them from a TIMESTAMP(3) or a
     * coarser one, and so must ours.
     */
    public static boolean keepsNanos(int precision, TupleSink sink) {
        return !TimestampData.isCompact(precision) || sink instanceof RowDataSink;
    }

    /** For values that a user will see in a {@code Row}. */
    static ColumnType external(DataType type) {
        return scalar(type.getLogicalType())
                .orElseGet(() -> ColumnType.object(ExternalTypeInfo.of(type)));
    }

    private static Optional<ColumnType> scalar(LogicalType type) {
        return Optional.ofNullable(
                switch (type.getTypeRoot()) {
                    case BOOLEAN -> ColumnType.BOOLEAN;
                    case TINYINT -> ColumnType.TINYINT;
                    case SMALLINT -> ColumnType.SMALLINT;
                    case INTEGER -> ColumnType.INT;
                    case BIGINT -> ColumnType.BIGINT;
                    case FLOAT -> ColumnType.FLOAT;
                    case DOUBLE -> ColumnType.DOUBLE;
                    case DECIMAL ->
                            ColumnType.decimal(
                                    LogicalTypeChecks.getPrecision(type),
                                    LogicalTypeChecks.getScale(type));
                    case CHAR, VARCHAR -> ColumnType.STRING;
                    case BINARY, VARBINARY -> ColumnType.BYTES;
                    case DATE -> ColumnType.DATE;
                    case TIME_WITHOUT_TIME_ZONE -> ColumnType.TIME;
                    case TIMESTAMP_WITHOUT_TIME_ZONE -> ColumnType.TIMESTAMP;
                    case TIMESTAMP_WITH_LOCAL_TIME_ZONE -> ColumnType.INSTANT;
                    default -> null;
                });
    }
}
