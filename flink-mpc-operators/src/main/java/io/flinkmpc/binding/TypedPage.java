package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.values.ByteStrings;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Decimals;
import io.flinkmpc.values.JavaValues;
import io.flinkmpc.values.Timestamps;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.Arrays;
import javax.annotation.Nullable;

/** The engine's current result page, seen as the columns of the rule's head. */
final class TypedPage implements ResultPage {
    private final Outcome[] outcomes;
    private final JavaValues[] objects;
    private final Column[] columns;
    private final Column[] spares;
    private final long[][] words;
    private final Cell cell = new Cell();
    private int rows;

    TypedPage(Outcome[] outcomes, JavaValues[] objects) {
        this.outcomes = outcomes;
        this.objects = objects;
        this.columns = new Column[outcomes.length];
        this.spares = new Column[outcomes.length];
        this.words = new long[outcomes.length][];
        Arrays.setAll(spares, column -> new Column());
    }

    void show(Page page) {
        rows = page.rows();
        for (int column = 0; column < columns.length; column++) {
            columns[column] = outcomes[column].compute(page, spares[column]);
            words[column] = columns[column].words();
        }
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public boolean isNull(int column, int row) {
        return columns[column].isNull(row);
    }

    @Override
    public boolean mayHaveNulls(int column) {
        return !columns[column].isPlain();
    }

    @Override
    public boolean getBoolean(int column, int row) {
        return words[column][row] != 0;
    }

    @Override
    public long getLong(int column, int row) {
        return words[column][row];
    }

    @Override
    public long[] getLongs(int column) {
        return words[column];
    }

    @Override
    public double getDouble(int column, int row) {
        return Double.longBitsToDouble(words[column][row]);
    }

    @Override
    public boolean hasUnscaled(int column, int row) {
        return objects[column].type().hasFixedScale() && columns[column].isWord(row);
    }

    @Override
    public long getUnscaled(int column, int row) {
        return words[column][row];
    }

    @Override
    public BigDecimal getDecimal(int column, int row) {
        return Decimals.read(cell(column, row), objects[column].type().scale());
    }

    @Override
    public boolean repeats(int column, int row, int otherRow) {
        Column values = columns[column];
        return values.word(row) == values.word(otherRow)
                && values.isBytes(row) == values.isBytes(otherRow)
                && values.isNull(row) == values.isNull(otherRow);
    }

    @Override
    public int getLength(int column, int row) {
        Column values = columns[column];
        return values.isWord(row) ? ByteStrings.length(values.word(row)) : values.length(row);
    }

    @Override
    public int copyBytes(int column, int row, byte[] target, int at) {
        Column values = columns[column];
        if (values.isWord(row)) {
            return ByteStrings.copy(values.word(row), target, at);
        }
        System.arraycopy(values.heap(), values.offset(row), target, at, values.length(row));
        return values.length(row);
    }

    @Override
    public long getDate(int column, int row) {
        return words[column][row];
    }

    @Override
    public long getTime(int column, int row) {
        return words[column][row];
    }

    @Override
    public LocalDateTime getTimestamp(int column, int row) {
        return Timestamps.read(cell(column, row));
    }

    @Override
    public @Nullable Object getObject(int column, int row) {
        return objects[column].read(cell(column, row));
    }

    private Cell cell(int column, int row) {
        return cell.load(columns[column], row);
    }
}
