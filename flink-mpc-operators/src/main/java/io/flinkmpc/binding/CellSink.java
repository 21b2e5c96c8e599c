package io.flinkmpc.binding;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Page;
import io.flinkmpc.runtime.TaskContext;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import io.flinkmpc.values.ByteStrings;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.Doubles;
import io.flinkmpc.values.JavaValues;
import io.flinkmpc.values.Timestamps;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.Arrays;
import javax.annotation.Nullable;

/** Encodes each row of a stream once, and hands it to every atom that reads the stream. */
final class CellSink implements TupleSink {
    private final Schema schema;
    private final JavaValues[] objects;
    private final boolean[] needed;
    private final int[] scales;
    private final Cell[] row;
    private final Projector[] projectors;
    private final TaskContext task;
    private long rows;

    CellSink(
            Schema schema,
            JavaValues[] objects,
            boolean[] needed,
            Projector[] projectors,
            TaskContext task) {
        this.schema = schema;
        this.objects = objects;
        this.needed = needed;
        this.scales = schema.types().stream().mapToInt(ColumnType::scale).toArray();
        this.row = new Cell[schema.size()];
        this.projectors = projectors;
        this.task = task;
        Arrays.setAll(row, column -> new Cell());
    }

    long rows() {
        return rows;
    }

    @Override
    public boolean needs(int column) {
        return needed[column];
    }

    @Override
    public void setNull(int column) {
        row[column].setNull();
    }

    @Override
    public void setBoolean(int column, boolean value) {
        row[column].setWord(value ? 1 : 0);
    }

    @Override
    public void setLong(int column, long value) {
        row[column].setWord(value);
    }

    @Override
    public void setDouble(int column, double value) {
        Doubles.write(value, row[column]);
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        row[column].setWord(unscaled);
    }

    @Override
    public void setUnscaled(int column, long unscaled, int scale) {
        if (!Decimals.write(unscaled, scale, scales[column], row[column])) {
            throw misfit(column, BigDecimal.valueOf(unscaled, scale) + " does not fit", null);
        }
    }

    @Override
    public void setDecimal(int column, BigDecimal value) {
        setObject(column, value);
    }

    @Override
    public void setBytes(int column, byte[] bytes, int from, int length) {
        ByteStrings.write(bytes, from, length, row[column]);
    }

    @Override
    public void setString(int column, String value) {
        setObject(column, value);
    }

    @Override
    public void setDate(int column, long epochDay) {
        row[column].setWord(epochDay);
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        row[column].setWord(nanoOfDay);
    }

    @Override
    public void setTimestamp(int column, LocalDateTime value) {
        Timestamps.write(value, row[column]);
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        Timestamps.write(epochSecond, nanoOfSecond, row[column]);
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        try {
            objects[column].write(value, row[column]);
        } catch (ClassCastException | IllegalArgumentException e) {
            throw misfit(column, String.valueOf(e.getMessage()), e);
        }
    }

    @Override
    public void endTuple() {
        for (Projector projector : projectors) {
            projector.add(row);
        }
        if (++rows % Page.ROWS == 0) {
            task.checkCancelled();
        }
    }

    private QueryException misfit(int column, String problem, @Nullable Exception cause) {
        return new QueryException(
                "Bad value in " + schema.describe(column) + ": " + problem, cause);
    }
}
