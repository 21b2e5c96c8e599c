package io.flinkmpc.cli.output;

import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystemFactory;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.fs.local.LocalFileStatus;
import org.apache.flink.core.fs.local.LocalFileSystem;

/**
 * The local files under the scheme {@code store}, with an object store's ways: a rename copies and
 * deletes each file, and goes onto no file that exists. It is made of requests that can be failed.
 */
public final class ObjectStore extends LocalFileSystem implements FileSystemFactory {
    /** What happens to a request. */
    public enum Fate {
        SERVED,
        REFUSED,
        /** Half of a file is written. */
        TORN,
        /** It takes effect, and the answer is lost. */
        UNANSWERED
    }

    /** Decides the fate of each request, such as {@code put part-0}. */
    public interface Weather {
        Fate of(String request);
    }

    public static final Weather FAIR = request -> Fate.SERVED;

    private static volatile Weather weather = FAIR;

    public static void set(Weather next) {
        weather = next;
    }

    private interface Effect {
        void apply(boolean whole) throws IOException;
    }

    private static void request(String verb, Path path, Effect effect) throws IOException {
        Fate fate = weather.of(verb + " " + path.getPath());
        if (fate != Fate.REFUSED) {
            effect.apply(fate != Fate.TORN);
        }
        if (fate != Fate.SERVED) {
            throw new IOException("injected into " + verb + " " + path.getName());
        }
    }

    private static java.nio.file.Path local(Path path) {
        return java.nio.file.Path.of(path.getPath());
    }

    private static void put(Path path, byte[] bytes) throws IOException {
        request(
                "put",
                path,
                whole -> {
                    Files.createDirectories(local(path).getParent());
                    Files.write(
                            local(path), whole ? bytes : Arrays.copyOf(bytes, bytes.length / 2));
                });
    }

    @Override
    public String getScheme() {
        return "store";
    }

    @Override
    public URI getUri() {
        return URI.create("store:///");
    }

    @Override
    public FileSystem create(URI uri) {
        return this;
    }

    @Override
    public boolean exists(Path path) throws IOException {
        request("head", path, whole -> {});
        return Files.exists(local(path));
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
        if (!exists(path)) {
            throw new FileNotFoundException(path.toString());
        }
        return new LocalFileStatus(local(path).toFile(), this);
    }

    @Override
    public FileStatus[] listStatus(Path folder) throws IOException {
        request("list", folder, whole -> {});
        return Arrays.stream(local(folder).toFile().listFiles())
                .map(file -> new LocalFileStatus(file, this))
                .toArray(FileStatus[]::new);
    }

    @Override
    public FSDataInputStream open(Path path) throws IOException {
        request("get", path, whole -> {});
        return super.open(path);
    }

    @Override
    public FSDataOutputStream create(Path path, WriteMode mode) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        return new FSDataOutputStream() {
            @Override
            public long getPos() {
                return bytes.size();
            }

            @Override
            public void write(int value) {
                bytes.write(value);
            }

            @Override
            public void flush() {}

            @Override
            public void sync() {}

            @Override
            public void close() throws IOException {
                put(path, bytes.toByteArray());
            }
        };
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
        if (!exists(from) || Files.isRegularFile(local(to))) {
            return false;
        }
        for (java.nio.file.Path file : filesIn(from)) {
            String rest = file.toString().substring(from.getPath().length());
            put(new Path(to + rest), Files.readAllBytes(file));
        }
        return delete(from, true);
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
        if (!exists(path)) {
            return false;
        }
        for (java.nio.file.Path file : filesIn(path)) {
            request("delete", new Path(file.toString()), whole -> Files.delete(file));
        }
        return !Files.exists(local(path)) || super.delete(path, true);
    }

    private static List<java.nio.file.Path> filesIn(Path path) throws IOException {
        try (Stream<java.nio.file.Path> files = Files.walk(local(path))) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
