package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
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

    /**
     * The file at a path, or the files in and below a folder, in the order of their names. Names in
     * a folder that start with a point or an underscore are markers and are left out.
     */
    public static List<DataFile> list(Path path) throws IOException {
        FileSystem files = path.getFileSystem();
        List<DataFile> found = new ArrayList<>();
        try {
            collect(files, files.getFileStatus(path), found);
        } catch (FileNotFoundException e) {
            throw new QueryException(display(path) + " does not exist or cannot be read", e);
        }
        if (found.isEmpty()) {
            throw new QueryException("The folder " + display(path) + " holds no data files");
        }
        found.sort(Comparator.comparing(file -> file.path.toString()));
        return found;
    }

    private static void collect(FileSystem files, FileStatus status, List<DataFile> found)
            throws IOException {
        if (!status.isDir()) {
            found.add(new DataFile(status.getPath(), status.getLen()));
            return;
        }
        FileStatus[] children = files.listStatus(status.getPath());
        if (children == null) {
            throw new QueryException("Cannot list the folder " + display(status.getPath()));
        }
        for (FileStatus child : children) {
            String name = child.getPath().getName();
            if (!name.startsWith(".") && !name.startsWith("_")) {
                collect(files, child, found);
            }
        }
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
