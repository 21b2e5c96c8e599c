package io.flinkmpc.cli.query;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.util.Collector;

/** Collects some columns of an input as the rows of Flink SQL. */
final class RowDataSink implements TupleSink {
    private static final int NANOS_A_MILLI = 1_000_000;

    private final ColumnType[] types;
    private final int[] positions;
    private final Collector<RowData> rows;
    private GenericRowData row;

    RowDataSink(List<ColumnType> types, int[] kept, Collector<RowData> rows) {
        this.types = types.toArray(ColumnType[]::new);
        this.positions = new int[types.size()];
        Arrays.fill(positions, -1);
        for (int position = 0; position < kept.length; position++) {
            positions[kept[position]] = position;
        }
        this.rows = rows;
        this.row = new GenericRowData(kept.length);
    }

    @Override
    public boolean needs(int column) {
        return positions[column] >= 0;
    }

    private void set(int column, @Nullable Object value) {
        if (needs(column)) {
            row.setField(positions[column], value);
        }
    }

    @Override
    public void setNull(int column) {
        set(column, null);
    }

    @Override
    public void setBoolean(int column, boolean value) {
        set(column, value);
    }

    @Override
    public void setLong(int column, long value) {
        set(column, value);
    }

    @Override
    public void setDouble(int column, double value) {
        if (types[column].kind() == ColumnType.Kind.FLOAT) {
            set(column, (float) value);
        } else {
            set(column, value);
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
            setDecimal(column, BigDecimal.valueOf(unscaled, scale));
        }
    }

    @Override
    public void setDecimal(int column, BigDecimal value) {
        ColumnType type = types[column];
        set(column, DecimalData.fromBigDecimal(value, type.precision(), type.scale()));
    }

    @Override
    public void setBytes(int column, byte[] bytes, int from, int length) {
        byte[] copy = Arrays.copyOfRange(bytes, from, from + length);
        set(
                column,
                types[column].kind() == ColumnType.Kind.BYTES ? copy : StringData.fromBytes(copy));
    }

    @Override
    public void setString(int column, String value) {
        set(column, StringData.fromString(value));
    }

    @Override
    public void setDate(int column, long epochDay) {
        set(column, (int) epochDay);
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        if (nanoOfDay % NANOS_A_MILLI != 0) {
            throw new QueryException(
                    "Flink SQL cannot hold the time %s, which is finer than milliseconds. Read it"
                                    .formatted(LocalTime.ofNanoOfDay(nanoOfDay))
                            + " as text with --types");
        }
        set(column, (int) (nanoOfDay / NANOS_A_MILLI));
    }

    @Override
    public void setTimestamp(int column, LocalDateTime value) {
        set(column, TimestampData.fromLocalDateTime(value));
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        long millis = epochSecond * 1000 + nanoOfSecond / NANOS_A_MILLI;
        set(column, TimestampData.fromEpochMillis(millis, nanoOfSecond % NANOS_A_MILLI));
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        if (value instanceof String text) {
            setString(column, text);
        } else if (value instanceof BigDecimal decimal) {
            setDecimal(column, decimal);
        } else if (value instanceof LocalDate date) {
            setDate(column, date.toEpochDay());
        } else if (value instanceof LocalTime time) {
            setTime(column, time.toNanoOfDay());
        } else if (value instanceof LocalDateTime moment) {
            setTimestamp(column, moment);
        } else {
            set(column, value);
        }
    }

    @Override
    public void endTuple() {
        rows.collect(row);
        row = new GenericRowData(row.getArity());
    }
}
