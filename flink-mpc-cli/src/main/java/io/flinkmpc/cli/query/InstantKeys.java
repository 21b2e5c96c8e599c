package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.input.ValueSink;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import io.flinkmpc.values.InstantText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Rows with further columns, each the instant that a date, a timestamp or a text with a zone names.
 *
 * @param sources the column that each is computed from
 */
record InstantKeys(TableSplit rows, List<Integer> sources) implements TableSplit {
    private static final long serialVersionUID = 1L;

    static InputTable addTo(InputTable table, List<Integer> sources) {
        if (sources.isEmpty()) {
            return table;
        }
        List<TableColumn> columns = new ArrayList<>(table.columns());
        for (int source : sources) {
            columns.add(
                    new TableColumn(
                            table.names().get(source) + "$instant", ColumnType.STRING, false, 0));
        }
        return new InputTable(
                table.name(),
                columns,
                table.splits().stream()
                        .<TableSplit>map(split -> new InstantKeys(split, sources))
                        .toList(),
                table.rows(),
                table.counted(),
                table.notes());
    }

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        int width = types.size() - sources.size();
        rows.read(
                types.subList(0, width),
                new ValueSink(types) {
                    @Override
                    public boolean needs(int column) {
                        return sink.needs(column) || sources.contains(column);
                    }

                    @Override
                    public void setObject(int column, @Nullable Object value) {
                        pass(column, value);
                        if (sources.contains(column)) {
                            pass(
                                    width + sources.indexOf(column),
                                    value == null ? null : InstantText.key(value));
                        }
                    }

                    private void pass(int column, @Nullable Object value) {
                        if (sink.needs(column)) {
                            sink.setObject(column, value);
                        }
                    }

                    @Override
                    public void endTuple() {
                        sink.endTuple();
                    }
                });
    }
}
