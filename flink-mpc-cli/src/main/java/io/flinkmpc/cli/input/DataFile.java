package io.flinkmpc.cli.input;

import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.Path;

/**
 * One file on any of Flink's file systems.
 *
 * @param path an absolute path
 * @param length its size in bytes
 */
public record DataFile(Path path, long length) implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final Pattern URI = Pattern.compile("[a-zA-Z][\\w+.-]+:/.*");

    /** Makes an absolute path of a URI or of a local path, as a user typed it. */
    public static Path locate(String location) {
        if (URI.matcher(location).matches()) {
            return new Path(location);
        }
        String local =
                location.startsWith("~/")
                        ? System.getProperty("user.home") + location.substring(1)
                        : location;
        return new Path("file", null, new File(local).getAbsolutePath());
    }

    /** A path as a user would type it. */
    public static String display(Path path) {
        return "file".equals(path.toUri().getScheme()) ? path.getPath() : path.toString();
    }

    /** Opens the file at a byte offset. */
    public FSDataInputStream open(long offset) throws IOException {
        FSDataInputStream stream = path.getFileSystem().open(path);
        if (offset > 0) {
            stream.seek(offset);
        }
        return stream;
    }

    /** Up to {@code count} bytes from an offset. */
    public byte[] bytes(long offset, int count) throws IOException {
        try (FSDataInputStream stream = open(offset)) {
            return stream.readNBytes(count);
        }
    }

    @Override
    public String toString() {
        return display(path);
    }
}
