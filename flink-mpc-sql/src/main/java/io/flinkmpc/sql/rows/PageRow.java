package io.flinkmpc.sql.rows;

import io.flinkmpc.spi.ResultPage;
import java.util.Arrays;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.data.ArrayData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RawValueData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;

/** One row of a result page, read in place. */
@Internal
public final class PageRow implements RowData {
    private final boolean[] isInteger;
    private final long[][] integers;

    /** The last string read from each column, and its row or -1: a join repeats values in runs. */
    private final StringData[] strings;

    private final int[] stringRows;
    @Nullable private ResultPage page;
    private boolean hasNulls;
    private RowKind kind = RowKind.INSERT;
    private int row;

    public PageRow(RowType type) {
        isInteger = new boolean[type.getFieldCount()];
        integers = new long[type.getFieldCount()][];
        strings = new StringData[type.getFieldCount()];
        stringRows = new int[type.getFieldCount()];

        for (int column = 0; column < isInteger.length; column++) {
            isInteger[column] = ColumnTypes.internal(type.getTypeAt(column)).isInteger();
        }
    }

    public void show(ResultPage next) {
        page = next;
        Arrays.fill(stringRows, -1);
        hasNulls = false;
        for (int column = 0; column < isInteger.length; column++) {
            hasNulls |= next.mayHaveNulls(column);
            if (isInteger[column]) {
                integers[column] = next.getLongs(column);
            }
        }
    }

    private ResultPage page() {
        return Objects.requireNonNull(page);
    }

    public void moveTo(int row) {
        this.row = row;
    }

    @Override
    public int getArity() {
        return integers.length;
    }

    @Override
    public RowKind getRowKind() {
        return kind;
    }

    @Override
    public void setRowKind(RowKind kind) {
        this.kind = kind;
    }

    @Override
    public boolean isNullAt(int column) {
        return hasNulls && page().isNull(column, row);
    }

    @Override
    public boolean getBoolean(int column) {
        return page().getBoolean(column, row);
    }

    @Override
    public byte getByte(int column) {
        return (byte) getLong(column);
    }

    @Override
    public short getShort(int column) {
        return (short) getLong(column);
    }

    @Override
    public int getInt(int column) {
        return (int) getLong(column);
    }

    @Override
    public long getLong(int column) {
        return integers[column][row];
    }

    @Override
    public float getFloat(int column) {
        return (float) getDouble(column);
    }

    @Override
    public double getDouble(int column) {
        return page().getDouble(column, row);
    }

    @Override
    public StringData getString(int column) {
        if (stringRows[column] < 0 || !page().repeats(column, row, stringRows[column])) {
            strings[column] = StringData.fromBytes(getBinary(column));
            stringRows[column] = row;
        }
        return strings[column];
    }

    @Override
    public DecimalData getDecimal(int column, int precision, int scale) {
        if (DecimalData.isCompact(precision)) {
            return DecimalData.fromUnscaledLong(page().getUnscaled(column, row), precision, scale);
        }
        DecimalData value =
                DecimalData.fromBigDecimal(page().getDecimal(column, row), precision, scale);
        if (value == null) {
            throw CheckedSum.overflow("DECIMAL(" + precision + ", " + scale + ")");
        }
        return value;
    }

    @Override
    public TimestampData getTimestamp(int column, int precision) {
        return TimestampData.fromLocalDateTime(page().getTimestamp(column, row));
    }

    @Override
    public byte[] getBinary(int column) {
        return page().getBytes(column, row);
    }

    @Override
    public <T> RawValueData<T> getRawValue(int column) {
        @SuppressWarnings("unchecked")
        RawValueData<T> value = (RawValueData<T>) object(column);
        return value;
    }

    @Override
    public ArrayData getArray(int column) {
        return (ArrayData) object(column);
    }

    @Override
    public MapData getMap(int column) {
        return (MapData) object(column);
    }

    @Override
    public RowData getRow(int column, int fields) {
        return (RowData) object(column);
    }

    private Object object(int column) {
        return Objects.requireNonNull(page().getObject(column, row));
    }
}
