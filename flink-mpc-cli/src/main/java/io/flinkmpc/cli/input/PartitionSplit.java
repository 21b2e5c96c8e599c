package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows of a split, each followed by the values that its folders give.
 *
 * @param stored the number of columns in the file
 */
record PartitionSplit(TableSplit rows, int stored, List<String> keys, Partition partition)
        implements TableSplit {
    private static final long serialVersionUID = 1L;

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        int width = stored + keys.size();
        int[] fromFile =
                IntStream.range(0, types.size()).filter(at -> at % width < stored).toArray();
        int[] fromFolders =
                IntStream.range(0, types.size())
                        .filter(at -> at % width >= stored && sink.needs(at))
                        .toArray();
        Object[] values = new Object[types.size()];
        for (int column : fromFolders) {
            String value = partition.get(keys.get(column % width - stored));
            values[column] = PartitionValues.parse(value, types.get(column)).orElse(null);
        }
        rows.read(
                IntStream.of(fromFile).mapToObj(types::get).toList(),
                new ColumnSelection(fromFile, sink) {
                    @Override
                    public void endTuple() {
                        for (int column : fromFolders) {
                            if (values[column] == null) {
                                sink.setNull(column);
                            } else {
                                sink.setObject(column, values[column]);
                            }
                        }
                        super.endTuple();
                    }
                });
    }
}
