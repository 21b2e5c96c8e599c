package io.flinkmpc.cli.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.TableRows;
import io.flinkmpc.core.query.QueryException;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import net.jpountz.lz4.LZ4Factory;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetInputTest {
    @TempDir Path folder;

    private InputTable read(String types, Predicate<DataFile> wanted) throws IOException {
        List<DataFile> files = Listing.of(DataFile.locate(folder.toString())).files();
        return new ParquetInput("T", files).inspect(wanted, types, Demand.EVERYTHING, 2);
    }

    private InputTable read() throws IOException {
        return read("", file -> true);
    }

    /** Has DuckDB write a file for each list of values. */
    private void store(String... selections) throws SQLException {
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:")) {
            for (int part = 0; part < selections.length; part++) {
                duck.createStatement()
                        .execute(
                                "COPY (SELECT %s) TO '%s/%d.parquet'"
                                        .formatted(selections[part], folder, part));
            }
        }
    }

    private void store(String field, List<byte[]> values, int frame) throws IOException {
        MessageType schema =
                MessageTypeParser.parseMessageType("message m { required " + field + "; }");
        try (ParquetWriter<Group> writer =
                ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("old.parquet")))
                        .withConf(new PlainParquetConfiguration())
                        .withType(schema)
                        .withCodecFactory(new OldLz4(frame))
                        .withCompressionCodec(
                                frame < 0 ? CompressionCodecName.LZ4_RAW : CompressionCodecName.LZ4)
                        .build()) {
            for (byte[] value : values) {
                writer.write(
                        new SimpleGroup(schema).append("v", Binary.fromConstantByteArray(value)));
            }
        }
    }

    @Test
    void givesAFolderTheFinestUnitAndTheWidestNumbers() throws Exception {
        store(
                "TIMESTAMP '2024-01-31 10:00:00.000001' ts, 1.5::DECIMAL(2, 1) n, DATE '2024-01-31' d",
                "TIMESTAMP_NS '2024-01-31 10:00:00.000000002' ts, 1000 n, TIMESTAMP '2024-02-01 01:00:00' d");
        InputTable table = read();
        assertThat(table.columns().get(0).places()).isEqualTo(9);
        assertThat(table.types()).hasToString("[TIMESTAMP, DECIMAL(20, 1), TIMESTAMP]");
        assertThat(TableRows.of(table.with(table.columns().subList(0, 1))))
                .hasToString("[[2024-01-31T10:00:00.000001], [2024-01-31T10:00:00.000000002]]");
        assertThat(TableRows.of(table.spelled()).stream().map(row -> row.subList(4, 6)).toList())
                .hasToString("[[1.5, 2024-01-31], [1000, 2024-02-01 01:00:00]]");
    }

    @Test
    void aColumnOfNullsTakesTheTypeOfTheOtherFiles() throws Exception {
        store(
                "NULL s, NULL::DOUBLE n, NULL::TEXT d, NULL::DATE same, NULL::DATE mixed",
                "'x' s, 7 n, DATE '2024-01-31' d, NULL::DATE same, NULL::INT mixed",
                "true s, 'y' n, 1.5 d, NULL::DATE same, NULL::INT mixed WHERE false");
        InputTable table = read();
        assertThat(table.types()).hasToString("[STRING, BIGINT, DATE, DATE, STRING]");
        assertThat(table.columns().get(4).adaptable()).isTrue();
        assertThat(TableRows.of(table))
                .hasToString("[[null, null, null, null, null], [x, 7, 2024-01-31, null, null]]");
        assertThat(read("n:double,same:bigint", file -> true).types())
                .hasToString("[STRING, DOUBLE, DATE, BIGINT, STRING]");
    }

    @Test
    void matchesColumnsByNameAndFillsInThoseThatAFileLacks() throws Exception {
        store("1 a, 'x' b", "'y' \"B\", 2 a, 7 c", "3 a");
        Files.createFile(folder.resolve("3.parquet"));
        InputTable table = read();
        assertThat(table.names()).containsExactly("a", "b", "c");
        assertThat(TableRows.of(table)).hasToString("[[1, x, null], [2, y, 7], [3, null, null]]");
        assertThat(table.notes())
                .contains("Column c of T is NULL in the 2 of 3 files that lack it");
    }

    @Test
    void takesColumnsButNeitherRowsNorFaultsFromSkippedFiles() throws Exception {
        store("1 a", "2 a, 3 b");
        Files.writeString(folder.resolve("2.parquet"), "broken");
        assertThat(TableRows.of(read("", file -> file.toString().endsWith("0.parquet"))))
                .hasToString("[[1, null]]");
        assertThatThrownBy(this::read)
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("2.parquet");
    }

    @Test
    void refusesFilesThatAreNotOneTable() throws Exception {
        store("1 id, 2 amount", "1 id, 'x' city");
        assertThatThrownBy(this::read)
                .hasMessageContainingAll("1.parquet", "[id, city]", "[id, amount]");
        store("1 id", "'x' id");
        assertThatThrownBy(this::read).hasMessageContaining("--types T=id:text");
        assertThat(TableRows.of(read("id:text", file -> true))).hasToString("[[1], [x]]");
    }

    @Test
    void spellsAnIntervalAsText() throws Exception {
        store("INTERVAL '14 months 3 days 4.5 seconds' i");
        assertThat(TableRows.of(read("text", file -> true))).hasToString("[[P14M3DT4.5S]]");
    }

    @Test
    void readsEveryHalfPrecisionNumberAsDuckDbDoes() throws Exception {
        store(
                "fixed_len_byte_array(2) v (FLOAT16)",
                IntStream.range(0, 1 << 16)
                        .mapToObj(bits -> new byte[] {(byte) bits, (byte) (bits >> 8)})
                        .toList(),
                -1);
        List<List<Object>> expected = new ArrayList<>();
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                ResultSet rows =
                        duck.createStatement().executeQuery("FROM '" + folder + "/old.parquet'")) {
            while (rows.next()) {
                expected.add(List.of(rows.getFloat(1)));
            }
        }
        assertThat(TableRows.of(read())).hasSize(1 << 16).isEqualTo(expected);
    }

    @Test
    void undoesSparksOverflowInTheFarFuture() throws IOException {
        LocalDateTime moment = LocalDateTime.of(290_000, 12, 30, 23, 0, 1, 1_000);
        long microsADay = 86_400_000_000L;
        long julian = moment.toEpochSecond(ZoneOffset.UTC) * 1_000_000 + 1 + 2_440_588 * microsADay;
        assertThat(julian).isNegative();
        ByteBuffer stored = ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN);
        stored.putLong(julian % microsADay * 1_000).putInt((int) (julian / microsADay));
        store("int96 v", List.of(stored.array()), -1);
        assertThat(TableRows.of(read())).containsExactly(List.of(moment));
        assertThat(read().columns().get(0).places()).isEqualTo(6);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1_000, 1 << 20})
    void readsTheOldLz4WithAndWithoutFrames(int frame) throws IOException {
        List<String> words =
                IntStream.range(0, 2_000).mapToObj(number -> "word " + number).toList();
        store("binary v (STRING)", words.stream().map(String::getBytes).toList(), frame);
        assertThat(TableRows.of(read()).stream().map(row -> row.get(0)).toList()).isEqualTo(words);
    }

    /** Compresses in Hadoop's frames of a size, each in two blocks, or else as one bare block. */
    private record OldLz4(int frame)
            implements CompressionCodecFactory, CompressionCodecFactory.BytesInputCompressor {
        @Override
        public BytesInput compress(BytesInput input) throws IOException {
            byte[] plain = input.toInputStream().readAllBytes();
            if (frame <= 0) {
                return BytesInput.from(block(plain, 0, plain.length));
            }
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            DataOutputStream out = new DataOutputStream(packed);
            for (int from = 0; from < plain.length; from += frame) {
                int size = Math.min(frame, plain.length - from);
                out.writeInt(size);
                for (byte[] block :
                        List.of(
                                block(plain, from, size / 2),
                                block(plain, from + size / 2, size - size / 2))) {
                    out.writeInt(block.length);
                    out.write(block);
                }
            }
            return BytesInput.from(packed.toByteArray());
        }

        private static byte[] block(byte[] plain, int from, int size) {
            return LZ4Factory.safeInstance().fastCompressor().compress(plain, from, size);
        }

        @Override
        public CompressionCodecName getCodecName() {
            return frame < 0 ? CompressionCodecName.LZ4_RAW : CompressionCodecName.LZ4;
        }

        @Override
        public BytesInputCompressor getCompressor(CompressionCodecName codec) {
            return this;
        }

        @Override
        public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void release() {}
    }
}
