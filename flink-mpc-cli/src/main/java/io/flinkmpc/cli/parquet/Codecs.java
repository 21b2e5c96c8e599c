package io.flinkmpc.cli.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import io.flinkmpc.core.query.QueryException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.flink.util.function.FunctionWithException;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.brotli.dec.BrotliInputStream;

/** Page compression in plain Java; Parquet's own factory takes its codecs from Hadoop. */
final class Codecs implements CompressionCodecFactory {
    private static final String SHORT_PAGE = "A page is shorter than its header says";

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
            case LZ4 -> (Expansion) Codecs::expandOldLz4;
            case GZIP -> streamwise(GZIPInputStream::new);
            case BROTLI -> streamwise(BrotliInputStream::new);
            default ->
                    throw new QueryException(
                            "Parquet compressed with "
                                    + codec
                                    + " cannot be read. Use Snappy, zstd, gzip, LZ4 or Brotli");
        };
    }

    @Override
    public void release() {}

    private static Expansion blockwise(Decompressor codec) {
        return (packed, size) -> {
            byte[] plain = new byte[size];
            if (size > 0 && codec.decompress(packed, 0, packed.length, plain, 0, size) != size) {
                throw new IOException(SHORT_PAGE);
            }
            return plain;
        };
    }

    private static Expansion streamwise(
            FunctionWithException<InputStream, InputStream, IOException> codec) {
        return (packed, size) -> {
            try (InputStream stream = codec.apply(new ByteArrayInputStream(packed))) {
                byte[] plain = stream.readNBytes(size);
                if (plain.length < size) {
                    throw new IOException(SHORT_PAGE);
                }
                return plain;
            }
        };
    }

    /** Under the one name LZ4, some writers framed their blocks as Hadoop does and some did not. */
    private static byte[] expandOldLz4(byte[] packed, int size) throws IOException {
        try {
            return expandFrames(packed, size);
        } catch (MalformedInputException | BufferUnderflowException | IllegalArgumentException e) {
            return blockwise(new Lz4Decompressor()).expand(packed, size);
        }
    }

    /** A frame is its plain size, and then blocks that each follow their packed size. */
    private static byte[] expandFrames(byte[] page, int size) {
        ByteBuffer packed = ByteBuffer.wrap(page);
        Decompressor codec = new Lz4Decompressor();
        byte[] plain = new byte[size];
        int filled = 0;
        while (packed.hasRemaining() || filled < size) {
            int end = filled + length(packed, size - filled);
            while (filled < end) {
                int block = length(packed, packed.remaining() - Integer.BYTES);
                int start = packed.position();
                filled += codec.decompress(page, start, block, plain, filled, end - filled);
                packed.position(start + block);
            }
        }
        return plain;
    }

    private static int length(ByteBuffer packed, int most) {
        int length = packed.getInt();
        if (length < 0 || length > most) {
            throw new MalformedInputException(packed.position(), "no frame");
        }
        return length;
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
