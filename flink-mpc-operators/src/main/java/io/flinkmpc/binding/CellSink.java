package io.flinkmpc.binding;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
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
import java.util.Arrays;
import javax.annotation.Nullable;

/** Encodes the rows of a stream once, and hands their pages to every atom that reads it. */
final class CellSink implements TupleSink {
    private final Schema schema;
    private final JavaValues[] objects;
    private final boolean[] needed;
    private final int[] scales;
    private final Column[] columns;
    private final Cell cell = new Cell();
    private final Projector[] projectors;
    private final TaskContext task;
    private int filled;
    private long heapBytes;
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
        this.columns = new Column[schema.size()];
        this.projectors = projectors;
        this.task = task;
        // Values that nothing needs go to a column that nothing reads.
        Column unread = new Column();
        Arrays.setAll(columns, column -> needed[column] ? new Column() : unread);
        startPage();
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
        columns[column].setNull(filled);
    }

    @Override
    public void setBoolean(int column, boolean value) {
        columns[column].setWord(filled, value ? 1 : 0);
    }

    @Override
    public void setLong(int column, long value) {
        columns[column].setWord(filled, value);
    }

    @Override
    public void setDouble(int column, double value) {
        Doubles.write(value, cell);
        store(column);
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        columns[column].setWord(filled, unscaled);
    }

    @Override
    public void setUnscaled(int column, long unscaled, int scale) {
        if (!Decimals.write(unscaled, scale, scales[column], cell)) {
            throw misfit(column, BigDecimal.valueOf(unscaled, scale) + " does not fit", null);
        }
        store(column);
    }

    @Override
    public void setBytes(int column, byte[] bytes, int from, int length) {
        ByteStrings.write(bytes, from, length, cell);
        store(column);
    }

    @Override
    public void setDate(int column, long epochDay) {
        columns[column].setWord(filled, epochDay);
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        columns[column].setWord(filled, nanoOfDay);
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        Timestamps.write(epochSecond, nanoOfSecond, cell);
        store(column);
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        try {
            objects[column].write(value, cell);
        } catch (ClassCastException | IllegalArgumentException e) {
            throw misfit(column, String.valueOf(e.getMessage()), e);
        }
        store(column);
    }

    @Override
    public void endTuple() {
        if (++filled == Page.ROWS || heapBytes >= PageBuffer.LARGEST) {
            flush();
        }
    }

    /** Passes on the rows so far. */
    void flush() {
        task.checkCancelled();
        Page page = new Page(filled, columns);
        for (Projector projector : projectors) {
            projector.add(page);
        }
        rows += filled;
        startPage();
    }

    private void startPage() {
        for (int column = 0; column < columns.length; column++) {
            columns[column].resetTo(Page.ROWS);
        }
        filled = 0;
        heapBytes = 0;
    }

    private void store(int column) {
        if (needed[column]) {
            cell.store(columns[column], filled);
            heapBytes += Math.max(0, cell.length());
        }
    }

    private QueryException misfit(int column, String problem, @Nullable Exception cause) {
        return new QueryException(
                "Bad value in " + schema.describe(column) + ": " + problem, cause);
    }
}
