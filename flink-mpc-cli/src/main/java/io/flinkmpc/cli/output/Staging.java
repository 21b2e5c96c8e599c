package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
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

    static final String SUCCESS = "_SUCCESS";

    /** How the name of every staging folder starts. */
    private static final String HIDDEN = ".flink-mpc-";

    /** The file systems that are known to rename a file or a whole folder in one step. */
    private static final Set<String> TRUE_RENAMES = Set.of("file", "hdfs");

    boolean isSingleFile() {
        return target.getName().toLowerCase(Locale.ROOT).endsWith(".csv");
    }

    Path folder() {
        return new Path(target.getParent(), HIDDEN + run);
    }

    Path parts() {
        return new Path(folder(), "parts");
    }

    /** What a commit has moved or copied out of its way. */
    Path previous() {
        return new Path(folder(), "previous");
    }

    /** The single file, until it is renamed. */
    Path whole() {
        return new Path(folder(), "whole");
    }

    /** Exists once the new output is whole, and only has to take the old one's place. */
    Path ready() {
        return new Path(folder(), "ready");
    }

    String partName(int task, int attempt, String extension) {
        return String.format(Locale.ROOT, "part-%05d-%d-%s%s", task, attempt, run, extension);
    }

    /** Whether this run has made a file of this name in the output. */
    boolean isOwn(String name) {
        return name.endsWith("-" + run) || isOwnPart(name);
    }

    boolean isOwnPart(String name) {
        return name.startsWith("part-") && name.contains("-" + run + ".");
    }

    FSDataOutputStream create(String part) throws IOException {
        return files().create(new Path(parts(), part), WriteMode.OVERWRITE);
    }

    /**
     * Throws unless the output is absent, a folder with no one else's files, or may be replaced.
     */
    void checkFree() throws IOException {
        if (overwrite || !files().exists(target)) {
            return;
        }
        if (!files().getFileStatus(target).isDir()
                || !namesInTarget().stream().allMatch(this::isOwn)) {
            throw new QueryException(
                    DataFile.display(target) + " exists. Add --overwrite to replace it");
        }
    }

    /** Makes the output of these parts: see {@link Commit#run}. */
    void commit(SortedMap<String, Long> sizes, int headerSize, boolean isRetry) throws IOException {
        method().run(sizes, headerSize, isRetry);
        try {
            clear();
        } catch (IOException e) {
            // The output is whole, and a client that waits will try again.
        }
    }

    /** Undoes or completes a failed commit, and returns whether the new output is in place. */
    boolean settle() throws IOException {
        return method().settle();
    }

    /** Where to look for the old and the new rows after a commit that stopped half-way. */
    String whereabouts() {
        String output = DataFile.display(target);
        if (hasTrueRename() || isSingleFile()) {
            return "If %s is not the old output, that is kept as %s. New rows that are not in place are in %s"
                    .formatted(output, DataFile.display(previous()), DataFile.display(folder()));
        }
        return "%s is whole only if it has %s. Its new files are named part-*-%s.*, and those that have not arrived are in %s. The old files stay in place until all have"
                .formatted(output, SUCCESS, run, DataFile.display(parts()));
    }

    /** The staging folders of other runs beside the output. */
    List<Staging> neighbours() throws IOException {
        return namesIn(target.getParent()).stream()
                .filter(name -> name.startsWith(HIDDEN) && !name.equals(HIDDEN + run))
                .sorted()
                .map(name -> new Staging(target, name.substring(HIDDEN.length()), false))
                .toList();
    }

    private boolean hasTrueRename() {
        return TRUE_RENAMES.contains(target.toUri().getScheme());
    }

    private Commit method() throws IOException {
        if (hasTrueRename()) {
            return new SwapCommit(this, files());
        }
        return isSingleFile()
                ? new CopyingCommit(this, files())
                : new PartwiseCommit(this, files());
    }

    /** In an order in which no rest of the folder looks like a commit that is under way. */
    void clear() throws IOException {
        for (Path path : List.of(parts(), ready(), folder())) {
            delete(path);
        }
    }

    void checkParts(Map<String, Long> sizes) throws IOException {
        if (!holds(parts(), sizes)) {
            throw new IOException(
                    "Parts are missing from "
                            + DataFile.display(parts())
                            + ". Every TaskManager must see that same folder");
        }
    }

    /** Whether the single file has been renamed, or is there while its parts have been cleared. */
    boolean isSingleFileInPlace(Map<String, Long> sizes, int headerSize) throws IOException {
        long size = sizes.values().stream().mapToLong(part -> part - headerSize).sum() + headerSize;
        boolean renamed = files().exists(ready()) || !holds(parts(), sizes);
        return renamed
                && !files().exists(whole())
                && holds(target.getParent(), Map.of(target.getName(), size));
    }

    boolean holds(Path folder, Map<String, Long> sizes) throws IOException {
        for (Map.Entry<String, Long> part : sizes.entrySet()) {
            Path file = new Path(folder, part.getKey());
            if (!files().exists(file) || files().getFileStatus(file).getLen() != part.getValue()) {
                return false;
            }
        }
        return true;
    }

    List<String> namesInTarget() throws IOException {
        return namesIn(target);
    }

    private List<String> namesIn(Path folder) throws IOException {
        if (!files().exists(folder)) {
            return List.of();
        }
        FileStatus[] children = files().listStatus(folder);
        if (children == null) {
            throw new IOException("Cannot list " + DataFile.display(folder));
        }
        return Arrays.stream(children).map(child -> child.getPath().getName()).toList();
    }

    void concatenate(SortedMap<String, Long> sizes, int headerSize) throws IOException {
        byte[] buffer = new byte[1 << 18];
        try (FSDataOutputStream out = files().create(whole(), WriteMode.OVERWRITE)) {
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
    }

    void touch(Path marker) throws IOException {
        files().create(marker, WriteMode.OVERWRITE).close();
    }

    void delete(Path path) throws IOException {
        if (files().exists(path) && !files().delete(path, true) && files().exists(path)) {
            throw new IOException("Cannot delete " + DataFile.display(path));
        }
    }

    void rename(Path from, Path to) throws IOException {
        if (!files().rename(from, to)) {
            throw new IOException(
                    "Cannot rename " + DataFile.display(from) + " to " + DataFile.display(to));
        }
    }

    private FileSystem files() throws IOException {
        return target.getFileSystem();
    }
}
