package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;

/** Takes every value as an object, in {@link #setObject}, at the cost of making one. */
public abstract class ValueSink implements TupleSink {
    private final List<ColumnType> types;

    protected ValueSink(List<ColumnType> types) {
        this.types = types;
    }

    @Override
    public void setNull(int column) {
        setObject(column, null);
    }

    @Override
    public void setBoolean(int column, boolean value) {
        setObject(column, value);
    }

    @Override
    public void setLong(int column, long value) {
        setObject(column, value);
    }

    @Override
    public void setDouble(int column, double value) {
        if (types.get(column).equals(ColumnType.FLOAT)) {
            setObject(column, (float) value);
        } else {
            setObject(column, value);
        }
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        setUnscaled(column, unscaled, types.get(column).scale());
    }

    @Override
    public void setUnscaled(int column, long unscaled, int scale) {
        setObject(column, BigDecimal.valueOf(unscaled, scale));
    }

    @Override
    public void setBytes(int column, byte[] bytes, int from, int length) {
        setObject(
                column,
                types.get(column).equals(ColumnType.STRING)
                        ? new String(bytes, from, length, StandardCharsets.UTF_8)
                        : Arrays.copyOfRange(bytes, from, from + length));
    }

    @Override
    public void setDate(int column, long epochDay) {
        setObject(column, LocalDate.ofEpochDay(epochDay));
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        setObject(column, LocalTime.ofNanoOfDay(nanoOfDay));
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        setObject(column, LocalDateTime.ofEpochSecond(epochSecond, nanoOfSecond, ZoneOffset.UTC));
    }
}
