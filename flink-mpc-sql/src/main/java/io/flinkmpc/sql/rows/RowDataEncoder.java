package io.flinkmpc.sql.rows;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.spi.TupleSink;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.core.memory.MemorySegment;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.catalog.ResolvedSchema;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.data.binary.BinaryStringData;
import org.apache.flink.table.data.conversion.DataStructureConverter;
import org.apache.flink.table.data.conversion.DataStructureConverters;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** Writes Flink's internal rows as tuples, with no object for a number. */
@Internal
public final class RowDataEncoder implements TupleEncoder<RowData> {
    private static final long serialVersionUID = 1L;
    private static final int NANOS_PER_MILLI = 1_000_000;
    private static final int MILLIS_PER_SECOND = 1_000;

    /** Reads a value that has no setter of its own. */
    private interface ObjectReader extends Serializable {
        @Nullable
        Object read(RowData row);
    }

    private final ColumnType[] types;
    private final LogicalType[] logicalTypes;
    private final ObjectReader[] objects;

    private RowDataEncoder(
            List<ColumnType> types,
            List<LogicalType> logicalTypes,
            IntFunction<ObjectReader> objects) {
        this.types = types.toArray(ColumnType[]::new);
        this.logicalTypes = logicalTypes.toArray(LogicalType[]::new);
        this.objects = new ObjectReader[types.size()];
        for (int column = 0; column < types.size(); column++) {
            if (types.get(column).kind() == ColumnType.Kind.OBJECT) {
                this.objects[column] = objects.apply(column);
            }
        }
    }

    /** An input whose values come back through a {@link RowDataDecoder}. */
    public static MpcInput<RowData> forFlink(
            DataStream<RowData> rows, List<String> names, RowType type) {
        RowDataEncoder encoder = forFlink(type);
        return MpcInput.of(rows, names, List.of(encoder.types), encoder);
    }

    /** The encoder of such an input. */
    public static RowDataEncoder forFlink(RowType type) {
        List<LogicalType> fields = type.getChildren();
        IntFunction<ObjectReader> objects =
                column -> RowData.createFieldGetter(fields.get(column), column)::getFieldOrNull;
        return new RowDataEncoder(
                fields.stream().map(ColumnTypes::internal).toList(), fields, objects);
    }

    /** An input whose values come back as the Java objects that {@code toDataStream} gives. */
    public static MpcInput<RowData> forUsers(DataStream<RowData> rows, ResolvedSchema schema) {
        List<DataType> dataTypes = schema.getColumnDataTypes();
        List<LogicalType> fields = dataTypes.stream().map(DataType::getLogicalType).toList();
        List<ColumnType> types = dataTypes.stream().map(ColumnTypes::external).toList();
        IntFunction<ObjectReader> objects = column -> new Converting(dataTypes.get(column), column);
        return MpcInput.of(
                rows, schema.getColumnNames(), types, new RowDataEncoder(types, fields, objects));
    }

    @Override
    public void encode(RowData row, TupleSink sink) {
        for (int column = 0; column < types.length; column++) {
            if (!sink.needs(column)) {
                continue;
            }
            if (row.isNullAt(column)) {
                sink.setNull(column);
            } else {
                write(row, column, sink);
            }
        }
        sink.endTuple();
    }

    private void write(RowData row, int column, TupleSink sink) {
        switch (types[column].kind()) {
            case BOOLEAN -> sink.setBoolean(column, row.getBoolean(column));
            case TINYINT -> sink.setLong(column, row.getByte(column));
            case SMALLINT -> sink.setLong(column, row.getShort(column));
            case INT -> sink.setLong(column, row.getInt(column));
            case BIGINT -> sink.setLong(column, row.getLong(column));
            case FLOAT -> sink.setDouble(column, row.getFloat(column));
            case DOUBLE -> sink.setDouble(column, row.getDouble(column));
            case DECIMAL -> writeDecimal(row, column, sink);
            case STRING -> writeString((BinaryStringData) row.getString(column), column, sink);
            case BYTES -> writeBytes(row.getBinary(column), column, sink);
            case DATE -> sink.setDate(column, row.getInt(column));
            case TIME -> sink.setTime(column, (long) row.getInt(column) * NANOS_PER_MILLI);
            case TIMESTAMP, INSTANT -> writeTimestamp(row, column, sink);
            case OBJECT -> sink.setObject(column, objects[column].read(row));
        }
    }

    private void writeDecimal(RowData row, int column, TupleSink sink) {
        DecimalData value =
                row.getDecimal(column, types[column].precision(), types[column].scale());
        if (value.isCompact()) {
            sink.setUnscaled(column, value.toUnscaledLong(), value.scale());
        } else {
            sink.setObject(column, value.toBigDecimal());
        }
    }

    private static void writeString(BinaryStringData value, int column, TupleSink sink) {
        if (value.getBinarySection() == null) {
            sink.setObject(column, value.toString());
            return;
        }
        MemorySegment[] segments = value.getSegments();
        if (segments.length == 1 && !segments[0].isOffHeap()) {
            sink.setBytes(
                    column, segments[0].getArray(), value.getOffset(), value.getSizeInBytes());
        } else {
            writeBytes(value.toBytes(), column, sink);
        }
    }

    private static void writeBytes(byte[] value, int column, TupleSink sink) {
        sink.setBytes(column, value, 0, value.length);
    }

    private void writeTimestamp(RowData row, int column, TupleSink sink) {
        int precision = LogicalTypeChecks.getPrecision(logicalTypes[column]);
        TimestampData value = row.getTimestamp(column, precision);
        long millis = value.getMillisecond();
        sink.setTimestamp(
                column,
                Math.floorDiv(millis, MILLIS_PER_SECOND),
                Math.floorMod(millis, MILLIS_PER_SECOND) * NANOS_PER_MILLI
                        + (ColumnTypes.keepsNanos(precision, sink)
                                ? value.getNanoOfMillisecond()
                                : 0));
    }

    private static final class Converting implements ObjectReader {
        private static final long serialVersionUID = 1L;

        private final RowData.FieldGetter getter;
        private final DataStructureConverter<Object, Object> converter;
        private transient boolean opened;

        Converting(DataType type, int column) {
            getter = RowData.createFieldGetter(type.getLogicalType(), column);
            converter = DataStructureConverters.getConverter(type);
        }

        @Override
        @Nullable
        public Object read(RowData row) {
            if (!opened) {
                converter.open(Thread.currentThread().getContextClassLoader());
                opened = true;
            }
            return converter.toExternalOrNull(getter.getFieldOrNull(row));
        }
    }
}
