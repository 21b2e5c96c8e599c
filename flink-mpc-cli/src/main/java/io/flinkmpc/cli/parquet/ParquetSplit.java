package io.flinkmpc.cli.parquet;

import io.airlift.compress.MalformedInputException;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.FileSplit;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.parquet.ParquetRuntimeException;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReadStore;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;

/**
 * The row groups of a file from {@code first} up to {@code end}.
 *
 * @param fields for each column of the table its place in this file, or {@link #ABSENT}
 */
record ParquetSplit(DataFile source, int first, int end, List<Integer> fields)
        implements FileSplit {
    private static final long serialVersionUID = 1L;

    /** The place of a column that is NULL throughout a file. */
    static final int ABSENT = -1;

    private record Cursor(int column, ColumnReader reader, int present, ParquetColumn.Copy copy) {}

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        int[] needed = IntStream.range(0, types.size()).filter(sink::needs).toArray();
        try (ParquetFileReader reader = new FlinkInputFile(source).open()) {
            MessageType whole = reader.getFileMetaData().getSchema();
            int[] stored =
                    Arrays.stream(needed)
                            .map(this::fieldOf)
                            .filter(field -> field != ABSENT)
                            .distinct()
                            .sorted()
                            .toArray();
            MessageType schema =
                    new MessageType(
                            whole.getName(),
                            Arrays.stream(stored).mapToObj(whole::getType).toList());
            reader.setRequestedSchema(schema);
            for (int group = first; group < end; group++) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException("Reading was cancelled");
                }
                if (reader.getRowGroups().get(group).getRowCount() > 0) {
                    try (PageReadStore pages = reader.readRowGroup(group)) {
                        ColumnReader[] readers =
                                readers(pages, schema, reader.getFileMetaData().getCreatedBy());
                        List<Cursor> cursors = new ArrayList<>();
                        for (int column : needed) {
                            int place = Arrays.binarySearch(stored, fieldOf(column));
                            if (place >= 0) {
                                cursors.add(cursor(column, readers[place], types.get(column)));
                            }
                        }
                        copy(pages.getRowCount(), readers, cursors, needed, sink);
                    }
                }
            }
        } catch (ParquetRuntimeException | MalformedInputException e) {
            throw Footer.unreadable(source, e);
        }
    }

    private int fieldOf(int column) {
        return fields.get(column % fields.size());
    }

    static ColumnReader[] readers(PageReadStore pages, MessageType schema, String writer) {
        ColumnReadStore store =
                new ColumnReadStoreImpl(
                        pages, new DummyRecordConverter(schema).getRootConverter(), schema, writer);
        return schema.getColumns().stream()
                .map(store::getColumnReader)
                .toArray(ColumnReader[]::new);
    }

    private static Cursor cursor(int column, ColumnReader reader, ColumnType type) {
        ColumnDescriptor stored = reader.getDescriptor();
        return new Cursor(
                column,
                reader,
                stored.getMaxDefinitionLevel(),
                ParquetColumn.of(stored.getPrimitiveType()).copyAs(type));
    }

    private void copy(
            long rows, ColumnReader[] readers, List<Cursor> present, int[] needed, TupleSink sink) {
        Cursor[] cursors = present.toArray(Cursor[]::new);
        int[] absent = Arrays.stream(needed).filter(column -> fieldOf(column) == ABSENT).toArray();
        for (long row = 0; row < rows; row++) {
            for (Cursor cursor : cursors) {
                if (cursor.reader.getCurrentDefinitionLevel() == cursor.present) {
                    cursor.copy.apply(cursor.reader, sink, cursor.column);
                } else {
                    sink.setNull(cursor.column);
                }
            }
            for (ColumnReader reader : readers) {
                reader.consume();
            }
            for (int column : absent) {
                sink.setNull(column);
            }
            sink.endTuple();
        }
    }
}
