package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.output.Format;
import io.flinkmpc.cli.output.RowWriter;
import io.flinkmpc.cli.parquet.RowSupport.Row;
import io.flinkmpc.spi.ResultPage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.conf.ParquetConfiguration;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;

/**
 * Parquet with Snappy compression.
 *
 * @param int96 whether timestamps take the old form that holds nanoseconds in any year
 */
public record ParquetFormat(boolean int96) implements Format {
    private static final long serialVersionUID = 1L;

    /** A row group is held on the heap, by every running task. */
    private static final long ROW_GROUP_SIZE = 16 * 1024 * 1024;

    @Override
    public String extension() {
        return ".parquet";
    }

    @Override
    public RowWriter open(List<TableColumn> columns, OutputStream file) throws IOException {
        ParquetWriter<Row> writer =
                new Builder(new OpenFile(file), new RowSupport(columns, int96))
                        .withConf(new PlainParquetConfiguration())
                        .withCodecFactory(new Codecs())
                        .withCompressionCodec(CompressionCodecName.SNAPPY)
                        .withRowGroupSize(ROW_GROUP_SIZE)
                        .build();
        return new RowWriter() {
            @Override
            public void write(ResultPage page) throws IOException {
                for (int row = 0; row < page.rows(); row++) {
                    writer.write(new Row(page, row));
                }
            }

            @Override
            public void finish() throws IOException {
                writer.close();
            }
        };
    }

    private static final class Builder extends ParquetWriter.Builder<Row, Builder> {
        private final RowSupport support;

        Builder(OutputFile file, RowSupport support) {
            super(file);
            this.support = support;
        }

        @Override
        protected Builder self() {
            return this;
        }

        @Override
        @SuppressWarnings("deprecation") // Parquet both deprecates and requires it.
        protected WriteSupport<Row> getWriteSupport(Configuration unused) {
            return support;
        }

        @Override
        protected WriteSupport<Row> getWriteSupport(ParquetConfiguration unused) {
            return support;
        }
    }

    /** A stream that its owner has opened and will close. */
    private static final class OpenFile extends PositionOutputStream implements OutputFile {
        private final OutputStream stream;
        private long position;

        OpenFile(OutputStream stream) {
            this.stream = stream;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int from, int length) throws IOException {
            stream.write(bytes, from, length);
            position += length;
        }

        @Override
        public long getPos() {
            return position;
        }

        @Override
        public PositionOutputStream create(long blockSize) {
            return this;
        }

        @Override
        public PositionOutputStream createOrOverwrite(long blockSize) {
            return this;
        }

        @Override
        public boolean supportsBlockSize() {
            return false;
        }

        @Override
        public long defaultBlockSize() {
            return 0;
        }
    }
}
