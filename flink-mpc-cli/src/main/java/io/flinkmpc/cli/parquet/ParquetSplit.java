package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Split;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReadStore;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** The row groups of a file from {@code first} up to {@code end}. */
record ParquetSplit(DataFile file, int first, int end) implements Split {
    private static final long serialVersionUID = 1L;

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        try (ParquetFileReader reader = new FlinkInputFile(file).open()) {
            MessageType whole = reader.getFileMetaData().getSchema();
            int[] columns =
                    IntStream.range(0, types.size())
                            .filter(column -> sink.needs(column) && isFlat(whole.getType(column)))
                            .toArray();
            MessageType schema =
                    new MessageType(
                            whole.getName(),
                            Arrays.stream(columns).mapToObj(whole::getType).toList());
            reader.setRequestedSchema(schema);
            for (int group = first; group < end; group++) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException("Reading was cancelled");
                }
                if (reader.getRowGroups().get(group).getRowCount() > 0) {
                    try (PageReadStore pages = reader.readRowGroup(group)) {
                        String writer = reader.getFileMetaData().getCreatedBy();
                        copy(
                                pages.getRowCount(),
                                cursors(pages, schema, writer, columns, types),
                                sink);
                    }
                }
            }
        }
    }

    /** Whether a field has at most one value a row. */
    static boolean isFlat(Type field) {
        return field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED);
    }

    private record Cursor(int column, ColumnReader reader, int present, ParquetColumn.Copy copy) {}

    private static Cursor[] cursors(
            PageReadStore pages,
            MessageType schema,
            String writer,
            int[] columns,
            List<ColumnType> types) {
        ColumnReadStore store =
                new ColumnReadStoreImpl(
                        pages, new DummyRecordConverter(schema).getRootConverter(), schema, writer);
        List<ColumnDescriptor> descriptors = schema.getColumns();
        Cursor[] cursors = new Cursor[columns.length];
        for (int index = 0; index < columns.length; index++) {
            ColumnDescriptor stored = descriptors.get(index);
            cursors[index] =
                    new Cursor(
                            columns[index],
                            store.getColumnReader(stored),
                            stored.getMaxDefinitionLevel(),
                            ParquetColumn.of(stored.getPrimitiveType())
                                    .copyAs(types.get(columns[index])));
        }
        return cursors;
    }

    private static void copy(long rows, Cursor[] cursors, TupleSink sink) {
        for (long row = 0; row < rows; row++) {
            for (Cursor cursor : cursors) {
                if (cursor.reader.getCurrentDefinitionLevel() == cursor.present) {
                    cursor.copy.apply(cursor.reader, sink, cursor.column);
                } else {
                    sink.setNull(cursor.column);
                }
                cursor.reader.consume();
            }
            sink.endTuple();
        }
    }
}
