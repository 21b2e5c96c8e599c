package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystem.WriteMode;
import org.apache.flink.core.fs.Path;

/**
 * A hidden folder beside an output, in which parts are written and from which they are committed.
 *
 * <p>Each attempt of a task writes a part of its own name. A commit takes the parts of the attempts
 * that finished, and can itself be run again after a failure at any point.
 *
 * @param target the output
 * @param run tells this run's files from any other's
 * @param overwrite whether an existing output is replaced
 */
record Staging(Path target, String run, boolean overwrite) implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final String SUCCESS = "_SUCCESS";

    boolean isSingleFile() {
        return target.getName().toLowerCase(Locale.ROOT).endsWith(".csv");
    }

    Path folder() {
        return new Path(target.getParent(), ".flink-mpc-" + run);
    }

    private Path parts() {
        return new Path(folder(), "parts");
    }

    private Path previous() {
        return new Path(folder(), "previous");
    }

    private Path whole() {
        return new Path(folder(), "whole");
    }

    /** Exists once the single file is ready: if that file is then gone, it is the output. */
    private Path renaming() {
        return new Path(folder(), "renaming");
    }

    String partName(int task, int attempt, String extension) {
        return String.format(Locale.ROOT, "part-%05d-%d-%s%s", task, attempt, run, extension);
    }

    FSDataOutputStream create(String part) throws IOException {
        return target.getFileSystem().create(new Path(parts(), part), WriteMode.OVERWRITE);
    }

    /** Throws unless the output is absent, an empty folder, or may be replaced. */
    void checkFree() throws IOException {
        FileSystem files = target.getFileSystem();
        if (overwrite || !files.exists(target)) {
            return;
        }
        if (!files.getFileStatus(target).isDir() || files.listStatus(target).length > 0) {
            throw new QueryException(
                    DataFile.display(target) + " exists. Add --overwrite to replace it");
        }
    }

    /**
     * Makes the output of these parts.
     *
     * @param sizes the bytes of each part, by name
     * @param headerSize the bytes that top each part, and a single file only once
     */
    void commit(SortedMap<String, Long> sizes, int headerSize, boolean isRetry) throws IOException {
        FileSystem files = target.getFileSystem();
        if (isRetry && isCommitted(sizes, headerSize)) {
            remove();
            return;
        }
        if (!holds(parts(), sizes)) {
            throw new IOException(
                    "Parts are missing from "
                            + DataFile.display(parts())
                            + ". Every TaskManager must see that same folder");
        }
        checkFree();
        Path result = isSingleFile() ? concatenate(sizes, headerSize) : seal(sizes);
        // A local file is replaced in one step. Anything else must first make way.
        boolean atomic = isSingleFile() && "file".equals(target.toUri().getScheme());
        if (!atomic && files.exists(target)) {
            rename(target, previous());
        }
        rename(result, target);
        remove();
    }

    /** Removes the folder, after putting back an output that a failed commit has moved aside. */
    void remove() throws IOException {
        FileSystem files = target.getFileSystem();
        if (files.exists(previous()) && !files.exists(target)) {
            rename(previous(), target);
        }
        files.delete(folder(), true);
    }

    private boolean isCommitted(Map<String, Long> sizes, int headerSize) throws IOException {
        if (!isSingleFile()) {
            return holds(target, sizes);
        }
        long size = sizes.values().stream().mapToLong(part -> part - headerSize).sum() + headerSize;
        FileSystem files = target.getFileSystem();
        boolean renamed = files.exists(renaming()) && !files.exists(whole());
        return (renamed || !holds(parts(), sizes))
                && holds(target.getParent(), Map.of(target.getName(), size));
    }

    private boolean holds(Path folder, Map<String, Long> sizes) throws IOException {
        FileSystem files = target.getFileSystem();
        for (Map.Entry<String, Long> part : sizes.entrySet()) {
            Path file = new Path(folder, part.getKey());
            if (!files.exists(file) || files.getFileStatus(file).getLen() != part.getValue()) {
                return false;
            }
        }
        return true;
    }

    private Path concatenate(SortedMap<String, Long> sizes, int headerSize) throws IOException {
        FileSystem files = target.getFileSystem();
        files.delete(renaming(), false);
        byte[] buffer = new byte[1 << 18];
        try (FSDataOutputStream out = files.create(whole(), WriteMode.OVERWRITE)) {
            for (Map.Entry<String, Long> part : sizes.entrySet()) {
                DataFile file = new DataFile(new Path(parts(), part.getKey()), part.getValue());
                boolean first = part.getKey().equals(sizes.firstKey());
                try (InputStream in = file.open(first ? 0 : headerSize)) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        out.write(buffer, 0, count);
                    }
                }
            }
        }
        files.create(renaming(), WriteMode.OVERWRITE).close();
        return whole();
    }

    /** Deletes the parts of failed attempts, and marks the rest as complete. */
    private Path seal(Map<String, Long> sizes) throws IOException {
        FileSystem files = target.getFileSystem();
        for (FileStatus part : files.listStatus(parts())) {
            if (!sizes.containsKey(part.getPath().getName())) {
                files.delete(part.getPath(), false);
            }
        }
        create(SUCCESS).close();
        return parts();
    }

    private void rename(Path from, Path to) throws IOException {
        if (!target.getFileSystem().rename(from, to)) {
            throw new IOException(
                    "Cannot rename " + DataFile.display(from) + " to " + DataFile.display(to));
        }
    }
}
