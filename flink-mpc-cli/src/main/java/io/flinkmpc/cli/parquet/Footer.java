package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Infinities;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.statistics.IntStatistics;
import org.apache.parquet.column.statistics.LongStatistics;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/**
 * What the end of a file says about it.
 *
 * @param bySpark whether Spark wrote it, whose timestamps end at microseconds
 * @param filled the columns that may hold a value other than NULL
 * @param infinite the columns that are known to hold an infinite date or timestamp
 */
record Footer(
        DataFile file,
        List<Type> fields,
        List<RowGroup> groups,
        boolean bySpark,
        Set<String> filled,
        Set<String> infinite) {
    /** The size of a row group. */
    record RowGroup(long rows, long bytes) {}

    static Footer of(DataFile file) {
        try (ParquetFileReader reader = new FlinkInputFile(file).open()) {
            FileMetaData about = reader.getFileMetaData();
            return new Footer(
                    file,
                    about.getSchema().getFields(),
                    reader.getRowGroups().stream()
                            .map(
                                    group ->
                                            new RowGroup(
                                                    group.getRowCount(), group.getCompressedSize()))
                            .toList(),
                    about.getKeyValueMetaData().keySet().stream()
                            .anyMatch(key -> key.startsWith("org.apache.spark.")),
                    columnsWith(reader, Footer::mayHaveValues),
                    columnsWith(reader, Footer::hasInfinity));
        } catch (IOException | RuntimeException e) {
            throw unreadable(file, e);
        }
    }

    private static Set<String> columnsWith(
            ParquetFileReader reader, Predicate<ColumnChunkMetaData> test) {
        return reader.getRowGroups().stream()
                .flatMap(group -> group.getColumns().stream())
                .filter(test)
                .map(chunk -> chunk.getPath().toArray()[0])
                .collect(Collectors.toSet());
    }

    private static boolean mayHaveValues(ColumnChunkMetaData chunk) {
        Statistics<?> known = chunk.getStatistics();
        return chunk.getValueCount() > 0
                && (known == null || known.getNumNulls() != chunk.getValueCount());
    }

    private static boolean hasInfinity(ColumnChunkMetaData chunk) {
        Statistics<?> known = chunk.getStatistics();
        if (known == null || !known.hasNonNullValue()) {
            return false;
        }
        LogicalTypeAnnotation meaning = chunk.getPrimitiveType().getLogicalTypeAnnotation();
        if (meaning instanceof DateLogicalTypeAnnotation && known instanceof IntStatistics days) {
            return Infinities.signOfDay(days.getMin()) != 0
                    || Infinities.signOfDay(days.getMax()) != 0;
        }
        return meaning instanceof TimestampLogicalTypeAnnotation
                && known instanceof LongStatistics ticks
                && (Infinities.signOfTicks(ticks.getMin()) != 0
                        || Infinities.signOfTicks(ticks.getMax()) != 0);
    }

    List<String> names() {
        return fields.stream().map(Type::getName).toList();
    }

    /**
     * Whether an INT96 column uses its last three digits. Only its values can tell, and without
     * them it can be written in microseconds, which unlike nanoseconds reach past the year 2262.
     */
    boolean hasNanoseconds(Type field) {
        if (bySpark) {
            return false;
        }
        MessageType schema = new MessageType("column", field);
        try (ParquetFileReader reader = new FlinkInputFile(file).open()) {
            reader.setRequestedSchema(schema);
            for (int group = 0; group < groups.size(); group++) {
                if (groups.get(group).rows() > 0) {
                    try (PageReadStore pages = reader.readRowGroup(group)) {
                        String writer = reader.getFileMetaData().getCreatedBy();
                        ColumnReader values = ParquetSplit.readers(pages, schema, writer)[0];
                        if (hasNanoseconds(values, pages.getRowCount())) {
                            return true;
                        }
                    }
                }
            }
            return false;
        } catch (IOException | RuntimeException e) {
            throw unreadable(file, e);
        }
    }

    private static boolean hasNanoseconds(ColumnReader values, long rows) {
        int present = values.getDescriptor().getMaxDefinitionLevel();
        for (long row = 0; row < rows; row++) {
            if (values.getCurrentDefinitionLevel() == present
                    && StoredValues.int96(values.getBinary()).get(ChronoField.NANO_OF_SECOND) % 1000
                            != 0) {
                return true;
            }
            values.consume();
        }
        return false;
    }

    static QueryException unreadable(DataFile file, Exception cause) {
        return new QueryException(
                "Cannot read " + file + " as Parquet: " + cause.getMessage(), cause);
    }
}
