package io.flinkmpc.cli.query;

import io.flinkmpc.cli.output.Results;
import io.flinkmpc.spi.ResultPage;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/** Shows a row of Flink SQL as a page of one row. */
final class RowPage implements Results.View<RowData>, ResultPage {
    private static final long serialVersionUID = 1L;

    private final LogicalType[] types;
    private final LogicalTypeRoot[] roots;
    private final RowData.FieldGetter[] getters;
    @Nullable private transient RowData current;

    RowPage(List<LogicalType> columns) {
        types = columns.toArray(LogicalType[]::new);
        roots = columns.stream().map(LogicalType::getTypeRoot).toArray(LogicalTypeRoot[]::new);
        getters = new RowData.FieldGetter[types.length];
        Arrays.setAll(getters, column -> RowData.createFieldGetter(types[column], column));
    }

    @Override
    public ResultPage of(RowData record) {
        current = record;
        return this;
    }

    private RowData data() {
        return Objects.requireNonNull(current);
    }

    private Object field(int column) {
        return Objects.requireNonNull(getters[column].getFieldOrNull(data()));
    }

    @Override
    public int rows() {
        return 1;
    }

    @Override
    public boolean isNull(int column, int row) {
        return data().isNullAt(column);
    }

    @Override
    public boolean mayHaveNulls(int column) {
        return true;
    }

    @Override
    public boolean getBoolean(int column, int row) {
        return data().getBoolean(column);
    }

    @Override
    public long getLong(int column, int row) {
        return roots[column] == LogicalTypeRoot.BIGINT
                ? data().getLong(column)
                : ((Number) field(column)).longValue();
    }

    @Override
    public long[] getLongs(int column) {
        return new long[] {getLong(column, 0)};
    }

    @Override
    public double getDouble(int column, int row) {
        return ((Number) field(column)).doubleValue();
    }

    @Override
    public boolean hasUnscaled(int column, int row) {
        return DecimalData.isCompact(((DecimalType) types[column]).getPrecision());
    }

    @Override
    public long getUnscaled(int column, int row) {
        return ((DecimalData) field(column)).toUnscaledLong();
    }

    @Override
    public BigDecimal getDecimal(int column, int row) {
        return ((DecimalData) field(column)).toBigDecimal();
    }

    private byte[] bytes(int column) {
        Object value = field(column);
        return value instanceof StringData text ? text.toBytes() : (byte[]) value;
    }

    @Override
    public int getLength(int column, int row) {
        return bytes(column).length;
    }

    @Override
    public int copyBytes(int column, int row, byte[] target, int at) {
        byte[] bytes = bytes(column);
        System.arraycopy(bytes, 0, target, at, bytes.length);
        return bytes.length;
    }

    @Override
    public long getDate(int column, int row) {
        return data().getInt(column);
    }

    @Override
    public long getTime(int column, int row) {
        return data().getInt(column) * 1_000_000L;
    }

    @Override
    public LocalDateTime getTimestamp(int column, int row) {
        return ((TimestampData) field(column)).toLocalDateTime();
    }

    /** Gives Flink's internal object; the writers ask for none of a type that has a getter. */
    @Override
    @Nullable
    public Object getObject(int column, int row) {
        return getters[column].getFieldOrNull(data());
    }
}
