package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.input.ValueSink;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.InstantText;
import java.io.IOException;
import java.util.BitSet;
import java.util.concurrent.CancellationException;
import java.util.function.IntPredicate;
import javax.annotation.Nullable;

/** Finds the text columns of an input that hold timestamps with zones, by their first values. */
final class ZonedColumns extends ValueSink {
    private static final int VALUES_TRIED = 100;

    /** Ends the search for the values of a column that has hardly any. */
    private static final int ROWS_TRIED = 1_000_000;

    private final BitSet asked = new BitSet();
    private final BitSet open = new BitSet();
    private final BitSet zoned = new BitSet();
    private final int[] tried;
    private int rows;

    private ZonedColumns(InputTable table, IntPredicate wanted) {
        super(table.types());
        tried = new int[table.columns().size()];
        for (int index = 0; index < tried.length; index++) {
            TableColumn column = table.columns().get(index);
            boolean text = column.type().equals(ColumnType.STRING);
            asked.set(
                    index, text && !column.adaptable() && !column.declared() && wanted.test(index));
        }
        open.or(asked);
    }

    /** Their positions, among some. A column that the user has declared as text is none of them. */
    static BitSet of(InputTable table, IntPredicate wanted) {
        ZonedColumns sample = new ZonedColumns(table, wanted);
        try {
            for (TableSplit split : table.splits()) {
                if (!sample.open.isEmpty()) {
                    split.read(table.types(), sample);
                }
            }
        } catch (IOException e) {
            throw new QueryException("Cannot read " + table.name() + ": " + e.getMessage(), e);
        } catch (RuntimeException e) {
            if (!sample.open.isEmpty()) {
                throw e;
            }
        }
        return sample.zoned;
    }

    @Override
    public boolean needs(int column) {
        return asked.get(column);
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        if (value instanceof String text && open.get(column)) {
            zoned.set(column, InstantText.hasZone(text));
            open.set(column, !zoned.get(column) && ++tried[column] < VALUES_TRIED);
        }
    }

    @Override
    public void endTuple() {
        if (++rows == ROWS_TRIED) {
            open.clear();
        }
        if (open.isEmpty()) {
            throw new CancellationException("A split can be left in no other way");
        }
    }
}
