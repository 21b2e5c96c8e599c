package io.flinkmpc.sql.rows;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.spi.TupleSink;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.function.Function;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.operators.SimpleUdfStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamFlatMap;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.table.connector.ProviderContext;
import org.apache.flink.table.connector.source.DataStreamScanProvider;
import org.apache.flink.table.data.BoxedWrapperRowData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.util.Collector;

/** Collects tuples as Flink's internal rows, in one row that is reused as Flink's own are. */
@Internal
public final class RowDataSink implements TupleSink {

    private static final int NANOS_A_MILLI = 1_000_000;

    private final ColumnType[] types;
    private final Collector<RowData> rows;
    private final BoxedWrapperRowData row;

    private RowDataSink(RowType type, Collector<RowData> rows) {
        this.types =
                type.getChildren().stream().map(ColumnTypes::internal).toArray(ColumnType[]::new);
        this.rows = rows;
        this.row = new BoxedWrapperRowData(types.length);
    }

    /** Has a table source give the tuples of an input as rows of a type. */
    public static DataStreamScanProvider providerOf(
            Function<StreamExecutionEnvironment, MpcInput<?>> input, RowType type) {
        return new DataStreamScanProvider() {
            @Override
            public DataStream<RowData> produceDataStream(
                    ProviderContext context, StreamExecutionEnvironment environment) {
                return rowsOf(input.apply(environment), type);
            }

            @Override
            public boolean isBounded() {
                return true;
            }
        };
    }

    /** The tuples of an input whose records each stand for many, as rows of a type. */
    public static <T> DataStream<RowData> rowsOf(MpcInput<T> input, RowType type) {
        DataStream<T> records = input.stream();
        OneInputTransformation<T, RowData> parse =
                new OneInputTransformation<>(
                        records.getTransformation(),
                        "parse",
                        new StreamFlatMap<>(new Parser<>(input.encoder(), type)),
                        InternalTypeInfo.of(type),
                        records.getParallelism(),
                        records.getTransformation().isParallelismConfigured());
        parse.setChainingStrategy(ChainingStrategy.ALWAYS);
        return new DataStream<>(records.getExecutionEnvironment(), parse);
    }

    /** Whether an operator is one that {@link #rowsOf} has added. */
    public static boolean parses(Transformation<?> step) {
        return step instanceof OneInputTransformation<?, ?> operator
                && operator.getOperatorFactory()
                        instanceof SimpleUdfStreamOperatorFactory<?> factory
                && factory.getUserFunction() instanceof Parser;
    }

    private record Parser<T>(TupleEncoder<T> encoder, RowType type)
            implements FlatMapFunction<T, RowData> {
        @Override
        public void flatMap(T record, Collector<RowData> rows) throws Exception {
            encoder.encode(record, new RowDataSink(type, rows));
        }
    }

    @Override
    public boolean needs(int column) {
        return true;
    }

    private void set(int column, @Nullable Object value) {
        row.setNonPrimitiveValue(column, value);
    }

    @Override
    public void setNull(int column) {
        row.setNullAt(column);
    }

    @Override
    public void setBoolean(int column, boolean value) {
        row.setBoolean(column, value);
    }

    @Override
    public void setLong(int column, long value) {
        switch (types[column].kind()) {
            case TINYINT -> row.setByte(column, (byte) value);
            case SMALLINT -> row.setShort(column, (short) value);
            case INT -> row.setInt(column, (int) value);
            default -> row.setLong(column, value);
        }
    }

    @Override
    public void setDouble(int column, double value) {
        if (types[column].kind() == ColumnType.Kind.FLOAT) {
            row.setFloat(column, (float) value);
        } else {
            row.setDouble(column, value);
        }
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        setUnscaled(column, unscaled, types[column].scale());
    }

    @Override
    public void setUnscaled(int column, long unscaled, int scale) {
        ColumnType type = types[column];
        if (type.isCompactDecimal() && scale == type.scale()) {
            set(column, DecimalData.fromUnscaledLong(unscaled, type.precision(), scale));
        } else {
            setObject(column, BigDecimal.valueOf(unscaled, scale));
        }
    }

    @Override
    public void setBytes(int column, byte[] bytes, int from, int length) {
        byte[] copy = Arrays.copyOfRange(bytes, from, from + length);
        set(
                column,
                types[column].kind() == ColumnType.Kind.BYTES ? copy : StringData.fromBytes(copy));
    }

    @Override
    public void setDate(int column, long epochDay) {
        row.setInt(column, (int) epochDay);
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        if (nanoOfDay % NANOS_A_MILLI != 0) {
            throw new QueryException(
                    "Flink SQL cannot hold the time %s, which is finer than milliseconds. Read it"
                                    .formatted(LocalTime.ofNanoOfDay(nanoOfDay))
                            + " as text with --types");
        }
        row.setInt(column, (int) (nanoOfDay / NANOS_A_MILLI));
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        long millis = epochSecond * 1000 + nanoOfSecond / NANOS_A_MILLI;
        set(column, TimestampData.fromEpochMillis(millis, nanoOfSecond % NANOS_A_MILLI));
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        if (value instanceof String text) {
            set(column, StringData.fromString(text));
        } else if (value instanceof BigDecimal decimal) {
            ColumnType type = types[column];
            set(column, DecimalData.fromBigDecimal(decimal, type.precision(), type.scale()));
        } else if (value instanceof LocalDate date) {
            setDate(column, date.toEpochDay());
        } else if (value instanceof LocalTime time) {
            setTime(column, time.toNanoOfDay());
        } else if (value instanceof LocalDateTime moment) {
            set(column, TimestampData.fromLocalDateTime(moment));
        } else if (value instanceof Boolean truth) {
            setBoolean(column, truth);
        } else if (value instanceof Double || value instanceof Float) {
            setDouble(column, ((Number) value).doubleValue());
        } else if (value instanceof Number number) {
            setLong(column, number.longValue());
        } else {
            set(column, value);
        }
    }

    @Override
    public void endTuple() {
        rows.collect(row);
    }
}
