package io.flinkmpc.runtime;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.UUID;
import javax.annotation.Nullable;

/**
 * A temporary file, created by the first write. Where the system allows it, the file loses its name
 * as soon as it is open, so not even a killed process leaves it behind.
 */
final class SpillFile implements Closeable {
    /** The JDK copies each transfer through a direct buffer of its size, and keeps that buffer. */
    private static final int TRANSFER = 256 << 10;

    private final Path folder;
    private @Nullable FileChannel channel;
    private long size;

    SpillFile(Path folder) {
        this.folder = folder;
    }

    long size() {
        return size;
    }

    /** Appends bytes and returns their position. */
    long append(byte[] bytes) {
        long start = size;
        try {
            for (int done = 0; done < bytes.length; ) {
                done += channel().write(slice(bytes, done), start + done);
            }
        } catch (IOException e) {
            throw failure("write to", e);
        }
        size += bytes.length;
        return start;
    }

    void read(long position, byte[] bytes) {
        try {
            for (int done = 0; done < bytes.length; ) {
                int count = channel().read(slice(bytes, done), position + done);
                if (count < 0) {
                    throw new EOFException("the file was cut short");
                }
                done += count;
            }
        } catch (IOException e) {
            throw failure("read from", e);
        }
    }

    @Override
    public void close() throws IOException {
        if (channel != null) {
            channel.close();
        }
    }

    private FileChannel channel() throws IOException {
        if (channel == null) {
            Path file = folder.resolve("flink-mpc-" + UUID.randomUUID() + ".spill");
            channel = FileChannel.open(file, CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
        }
        return channel;
    }

    private static ByteBuffer slice(byte[] bytes, int from) {
        return ByteBuffer.wrap(bytes, from, Math.min(TRANSFER, bytes.length - from));
    }

    private UncheckedIOException failure(String action, IOException cause) {
        return new UncheckedIOException(
                ("Cannot %s the spill folder %s: %s. Point io.tmp.dirs at a writable folder with"
                                + " free space, or give the job more memory")
                        .formatted(action, folder, cause),
                cause);
    }
}
