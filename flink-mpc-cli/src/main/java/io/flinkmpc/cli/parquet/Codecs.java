package io.flinkmpc.cli.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import io.flinkmpc.core.query.QueryException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Page compression in plain Java; Parquet's own factory takes its codecs from Hadoop. */
final class Codecs implements CompressionCodecFactory {
    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName codec) {
        return new Snappy();
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
        return switch (codec) {
            case UNCOMPRESSED -> (Expansion) (packed, size) -> packed;
            case SNAPPY -> blockwise(new SnappyDecompressor());
            case ZSTD -> blockwise(new ZstdDecompressor());
            case LZ4_RAW -> blockwise(new Lz4Decompressor());
            case GZIP -> (Expansion) Codecs::gunzip;
            default ->
                    throw new QueryException(
                            "Parquet compressed with "
                                    + codec
                                    + " cannot be read. Use Snappy, zstd, gzip or LZ4_RAW");
        };
    }

    @Override
    public void release() {}

    private static Expansion blockwise(Decompressor codec) {
        return (packed, size) -> {
            byte[] plain = new byte[size];
            if (size > 0 && codec.decompress(packed, 0, packed.length, plain, 0, size) != size) {
                throw new IOException("A page is shorter than its header says");
            }
            return plain;
        };
    }

    private static byte[] gunzip(byte[] packed, int size) throws IOException {
        try (InputStream plain = new GZIPInputStream(new ByteArrayInputStream(packed))) {
            return plain.readNBytes(size);
        }
    }

    private static byte[] bytes(BytesInput input) throws IOException {
        try (InputStream stream = input.toInputStream()) {
            byte[] bytes = new byte[Math.toIntExact(input.size())];
            stream.readNBytes(bytes, 0, bytes.length);
            return bytes;
        }
    }

    private interface Expansion extends BytesInputDecompressor {
        byte[] expand(byte[] packed, int size) throws IOException;

        @Override
        default BytesInput decompress(BytesInput input, int size) throws IOException {
            return BytesInput.from(expand(bytes(input), size));
        }

        @Override
        default void decompress(ByteBuffer input, int packedSize, ByteBuffer output, int size)
                throws IOException {
            byte[] packed = new byte[packedSize];
            input.get(packed);
            output.put(expand(packed, size));
        }

        @Override
        default void release() {}
    }

    private static final class Snappy implements BytesInputCompressor {
        private final SnappyCompressor codec = new SnappyCompressor();

        @Override
        public BytesInput compress(BytesInput input) throws IOException {
            byte[] plain = bytes(input);
            byte[] packed = new byte[codec.maxCompressedLength(plain.length)];
            int size = codec.compress(plain, 0, plain.length, packed, 0, packed.length);
            return BytesInput.from(packed, 0, size);
        }

        @Override
        public CompressionCodecName getCodecName() {
            return CompressionCodecName.SNAPPY;
        }

        @Override
        public void release() {}
    }
}
