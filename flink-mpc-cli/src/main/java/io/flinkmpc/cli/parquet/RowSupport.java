package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.cli.input.Infinities;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.output.ValueText;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import io.flinkmpc.spi.ResultPage;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.conf.ParquetConfiguration;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/** Gives Parquet the schema of a result and the values of its rows. */
final class RowSupport extends WriteSupport<RowSupport.Row> {
    private static final int DECIMAL_BYTES = 16;

    private final List<TableColumn> columns;
    private final boolean int96;
    @Nullable private RecordConsumer consumer;

    /** One row of a page. */
    record Row(ResultPage page, int index) {}

    RowSupport(List<TableColumn> columns, boolean int96) {
        this.columns = columns;
        this.int96 = int96;
    }

    @Override
    @SuppressWarnings("deprecation") // Parquet both deprecates and requires it.
    public WriteContext init(Configuration unused) {
        return context();
    }

    @Override
    public WriteContext init(ParquetConfiguration unused) {
        return context();
    }

    private WriteContext context() {
        List<Type> fields = columns.stream().map(this::field).toList();
        return new WriteContext(new MessageType("result", fields), Map.of());
    }

    private Type field(TableColumn column) {
        ColumnType type = column.type();
        if (int96 && (type.kind() == Kind.TIMESTAMP || type.kind() == Kind.INSTANT)) {
            return Types.optional(PrimitiveTypeName.INT96).named(column.name());
        }
        PrimitiveTypeName stored =
                switch (type.kind()) {
                    case BOOLEAN -> PrimitiveTypeName.BOOLEAN;
                    case TINYINT, SMALLINT, INT, DATE -> PrimitiveTypeName.INT32;
                    case BIGINT, TIME, TIMESTAMP, INSTANT -> PrimitiveTypeName.INT64;
                    case FLOAT -> PrimitiveTypeName.FLOAT;
                    case DOUBLE -> PrimitiveTypeName.DOUBLE;
                    case STRING, BYTES, OBJECT -> PrimitiveTypeName.BINARY;
                    case DECIMAL ->
                            type.isCompactDecimal()
                                    ? PrimitiveTypeName.INT64
                                    : PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
                };
        boolean wide = stored == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
        return Types.optional(stored)
                .length(wide ? DECIMAL_BYTES : 0)
                .as(meaning(column))
                .named(column.name());
    }

    @Nullable
    private static LogicalTypeAnnotation meaning(TableColumn column) {
        ColumnType type = column.type();
        return switch (type.kind()) {
            case STRING, OBJECT -> LogicalTypeAnnotation.stringType();
            case DATE -> LogicalTypeAnnotation.dateType();
            case TIME -> LogicalTypeAnnotation.timeType(false, unit(column));
            case TIMESTAMP, INSTANT ->
                    LogicalTypeAnnotation.timestampType(type.kind() == Kind.INSTANT, unit(column));
            case DECIMAL ->
                    LogicalTypeAnnotation.decimalType(
                            type.scale(),
                            type.precision() == ColumnType.ANY
                                    ? DeclaredTypes.MAX_PRECISION
                                    : type.precision());
            default -> null;
        };
    }

    private static TimeUnit unit(TableColumn column) {
        return column.places() > 6 ? TimeUnit.NANOS : TimeUnit.MICROS;
    }

    @Override
    public void prepareForWrite(RecordConsumer target) {
        consumer = target;
    }

    @Override
    public void write(Row row) {
        RecordConsumer target = Objects.requireNonNull(consumer);
        target.startMessage();
        for (int index = 0; index < columns.size(); index++) {
            if (!row.page.isNull(index, row.index)) {
                target.startField(columns.get(index).name(), index);
                add(target, row.page, index, row.index);
                target.endField(columns.get(index).name(), index);
            }
        }
        target.endMessage();
    }

    private void add(RecordConsumer target, ResultPage page, int index, int row) {
        TableColumn column = columns.get(index);
        switch (column.type().kind()) {
            case BOOLEAN -> target.addBoolean(page.getBoolean(index, row));
            case TINYINT, SMALLINT, INT -> target.addInteger((int) page.getLong(index, row));
            case BIGINT -> target.addLong(page.getLong(index, row));
            case FLOAT -> target.addFloat((float) page.getDouble(index, row));
            case DOUBLE -> target.addDouble(page.getDouble(index, row));
            case STRING, BYTES ->
                    target.addBinary(Binary.fromConstantByteArray(page.getBytes(index, row)));
            case OBJECT ->
                    target.addBinary(Binary.fromString(String.valueOf(page.getObject(index, row))));
            case DATE -> target.addInteger((int) page.getDate(index, row));
            case TIME ->
                    target.addLong(page.getTime(index, row) / ParquetColumn.nanos(unit(column)));
            case TIMESTAMP, INSTANT -> {
                if (int96) {
                    target.addBinary(StoredValues.toInt96(page.getTimestamp(index, row)));
                } else {
                    target.addLong(ticks(page.getTimestamp(index, row), column));
                }
            }
            case DECIMAL -> {
                if (column.type().isCompactDecimal()) {
                    target.addLong(page.getUnscaled(index, row));
                } else {
                    target.addBinary(wide(page.getDecimal(index, row), column));
                }
            }
        }
    }

    private static long ticks(LocalDateTime moment, TableColumn column) {
        int infinite = Infinities.signOf(moment);
        if (infinite != 0) {
            return infinite * Long.MAX_VALUE;
        }
        long nanos = ParquetColumn.nanos(unit(column));
        long seconds = moment.toEpochSecond(ZoneOffset.UTC);
        try {
            return Math.addExact(
                    Math.multiplyExact(seconds, 1_000_000_000 / nanos),
                    moment.getLong(ChronoField.NANO_OF_SECOND) / nanos);
        } catch (ArithmeticException e) {
            throw tooLarge(ValueText.of(moment), column, "Add --int96, or write CSV");
        }
    }

    private static Binary wide(BigDecimal value, TableColumn column) {
        BigDecimal scaled = value.setScale(column.type().scale());
        if (scaled.precision() > DeclaredTypes.MAX_PRECISION) {
            throw tooLarge(value, column, "Write CSV");
        }
        byte[] digits = scaled.unscaledValue().toByteArray();
        byte[] padded = new byte[DECIMAL_BYTES];
        Arrays.fill(padded, (byte) (value.signum() < 0 ? -1 : 0));
        System.arraycopy(digits, 0, padded, DECIMAL_BYTES - digits.length, digits.length);
        return Binary.fromConstantByteArray(padded);
    }

    private static QueryException tooLarge(Object value, TableColumn column, String advice) {
        return new QueryException(
                value + " in column " + column.name() + " does not fit Parquet. " + advice);
    }
}
