package io.flinkmpc.sql.csv;

import io.flinkmpc.spi.TupleSink;
import io.flinkmpc.sql.rows.RowDataEncoder;
import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.file.src.FileSourceSplit;
import org.apache.flink.connector.file.src.reader.BulkFormat;
import org.apache.flink.connector.file.src.util.RecordAndPosition;
import org.apache.flink.core.fs.Path;
import org.apache.flink.formats.csv.CsvFileFormatFactory;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.utils.TypeConversions;

/** Has Flink's own format read the rest of a file. */
final class FlinksReader implements DynamicTableSource.Context {
    private final CsvFile file;

    FlinksReader(CsvFile file) {
        this.file = file;
    }

    /** Flink's reader starts at the top, and skips the rows that have been read already. */
    void read(Path path, long skipped, TupleSink sink) throws IOException {
        BulkFormat<RowData, FileSourceSplit> format =
                new CsvFileFormatFactory.CsvBulkDecodingFormat(
                                Configuration.fromMap(file.dialect().options()))
                        .createRuntimeDecoder(
                                this,
                                TypeConversions.fromLogicalToDataType(file.type()),
                                Arrays.stream(file.columns())
                                        .mapToObj(column -> new int[] {column})
                                        .toArray(int[][]::new));
        long length = path.getFileSystem().getFileStatus(path).getLen();
        FileSourceSplit whole = new FileSourceSplit("whole", path, 0, length, 0, length);
        long seen = 0;
        RowDataEncoder encoder = RowDataEncoder.forFlink(file.selected());
        try (BulkFormat.Reader<RowData> reader = format.createReader(new Configuration(), whole)) {
            BulkFormat.RecordIterator<RowData> batch;
            while ((batch = reader.readBatch()) != null) {
                PlainLines.checkCancelled();
                RecordAndPosition<RowData> row;
                while ((row = batch.next()) != null) {
                    if (++seen > skipped) {
                        encoder.encode(row.getRecord(), sink);
                    }
                }
                batch.releaseBatch();
            }
        }
    }

    @Override
    public <T> TypeInformation<T> createTypeInformation(DataType type) {
        return createTypeInformation(type.getLogicalType());
    }

    @Override
    public <T> TypeInformation<T> createTypeInformation(LogicalType type) {
        return InternalTypeInfo.of(type);
    }

    @Override
    public DynamicTableSource.DataStructureConverter createDataStructureConverter(DataType type) {
        throw new UnsupportedOperationException("The CSV format makes internal rows");
    }
}
