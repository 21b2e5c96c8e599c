package io.flinkmpc.sql.csv;

import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import org.apache.flink.api.common.io.compression.InflaterInputStreamFactory;
import org.apache.flink.connector.file.src.compression.StandardDeCompressors;
import org.apache.flink.core.fs.Path;
import org.apache.flink.table.types.logical.RowType;

/**
 * Reads the file that a record names.
 *
 * @param type all columns of the file
 * @param columns those that become the tuples
 * @param selected their types
 */
record CsvFile(CsvDialect dialect, RowType type, int[] columns, RowType selected)
        implements TupleEncoder<String> {
    @Override
    public void encode(String uri, TupleSink sink) throws IOException {
        Path path = new Path(URI.create(uri));
        CsvValues values = new CsvValues(selected, columns, dialect, sink);
        InflaterInputStreamFactory<?> inflater =
                StandardDeCompressors.getDecompressorForFileName(path.getPath());
        try (InputStream stored = path.getFileSystem().open(path);
                InputStream text = inflater == null ? stored : inflater.create(stored)) {
            if (new PlainLines(dialect, type.getFieldCount(), values).read(text)) {
                return;
            }
        }
        new FlinksReader(this).read(path, values.rows(), sink);
    }
}
