package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.FileSystems;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.transformations.PhysicalTransformation;
import org.apache.flink.util.ExceptionUtils;

/** One CSV file or a folder of parts, which appears whole or not at all. */
public final class FileOutput implements OutputTarget {
    private static final int MOST_MENTIONED = 5;

    private final Staging staging;
    private final Format format;
    private final Consumer<String> notes;

    /** Whether the output is known to be the old one or the new one, whole. */
    private volatile boolean settled;

    /** Whether the user has been told what the staging folder holds, which then stays. */
    private volatile boolean abandoned;

    private FileOutput(Staging staging, Format format, Consumer<String> notes) {
        this.notes = notes;
        this.staging = staging;
        this.format = format;
    }

    /**
     * Checks, before any work is done, that an output can be put at a location.
     *
     * @param inputs which a folder that is replaced must not hold
     * @param notes told of folders that this run or an earlier one has left
     */
    public static FileOutput at(
            String location,
            Format format,
            boolean overwrite,
            List<Path> inputs,
            Consumer<String> notes)
            throws IOException {
        Path target = resolved(DataFile.locate(location));
        if (target.getParent() == null) {
            throw refusal(target, "it is the root of a file system");
        }
        String run = UUID.randomUUID().toString().substring(0, 8);
        Staging staging = new Staging(target, run, overwrite);
        if (staging.isSingleFile() && !(format instanceof CsvFormat)) {
            throw refusal(target, "its name says CSV, and --format does not");
        }
        if (isLocal(target)) {
            checkWritable(target);
        }
        FileSystem files = FileSystems.of(target);
        staging.checkFree();
        if (files.exists(target) && files.getFileStatus(target).isDir()) {
            checkReplaceable(staging, inputs);
        }
        return new FileOutput(staging, format, notes);
    }

    private static boolean isLocal(Path path) {
        return "file".equals(path.toUri().getScheme());
    }

    /** Follows links, so that what they point to is replaced and they are not. */
    private static Path resolved(Path path) throws IOException {
        return isLocal(path) ? DataFile.locate(new File(path.getPath()).getCanonicalPath()) : path;
    }

    private static void checkWritable(Path target) {
        File file = new File(target.getPath());
        if (file.exists() && !file.isFile() && !file.isDirectory()) {
            throw refusal(target, "it is a device or a pipe; leave out -o, or use --discard");
        }
        File above = file.getParentFile();
        while (!above.exists()) {
            above = above.getParentFile();
        }
        if (!above.isDirectory() || !above.canWrite()) {
            throw refusal(target, above + " is not a folder that can be written");
        }
    }

    /** A slip such as {@code -o . --overwrite} must not cost anyone their files. */
    private static void checkReplaceable(Staging staging, List<Path> inputs) throws IOException {
        Path target = staging.target();
        if (staging.isSingleFile()) {
            throw refusal(target, "it is a folder");
        }
        for (FileStatus child : target.getFileSystem().listStatus(target)) {
            if (child.isDir()) {
                throw refusal(target, "it holds folders, so it is no earlier result");
            }
        }
        if (resolved(DataFile.locate(".")).equals(target)) {
            throw refusal(target, "it is the working folder");
        }
        for (Path input : inputs) {
            for (Path file : Listing.isGlob(input) ? matches(input) : List.of(input)) {
                if (target.equals(resolved(file).getParent())) {
                    throw refusal(target, "it holds the input " + DataFile.display(file));
                }
            }
        }
    }

    private static List<Path> matches(Path glob) throws IOException {
        return Listing.of(glob).files().stream().map(DataFile::path).toList();
    }

    private static QueryException refusal(Path target, String reason) {
        return new QueryException("Cannot write to " + DataFile.display(target) + ": " + reason);
    }

    @Override
    public void attach(Results<?> results) {
        mentionLeftovers();
        List<TableColumn> columns = results.columns();
        int headerSize = format instanceof CsvFormat csv ? csv.header(columns).length : 0;
        DataStream<Void> commit =
                results.write("write parts", writers(staging, format, columns))
                        .transform(
                                "commit output",
                                Types.VOID,
                                new CommitOperator(staging, headerSize))
                        .setParallelism(1);
        ((PhysicalTransformation<?>) commit.getTransformation())
                .setSupportsConcurrentExecutionAttempts(false);
    }

    private static RowWriter.Factory writers(
            Staging staging, Format format, List<TableColumn> columns) {
        return (task, messages) -> new PartWriter(staging, format, columns, task, messages);
    }

    /** Another run may be at work in such a folder, so none is removed. */
    private void mentionLeftovers() {
        try {
            List<Staging> others = staging.neighbours();
            for (Staging other : others.subList(0, Math.min(MOST_MENTIONED, others.size()))) {
                boolean holdsOld = other.previous().getFileSystem().exists(other.previous());
                notes.accept(
                        DataFile.display(other.folder())
                                + " is left from a run that was killed, or is still running. "
                                + (holdsOld
                                        ? "It holds what that run moved of an old output, as "
                                                + other.previous().getName()
                                        : "If none is running, it can be deleted"));
            }
            if (others.size() > MOST_MENTIONED) {
                notes.accept(
                        "There are " + (others.size() - MOST_MENTIONED) + " more such folders");
            }
        } catch (IOException e) {
            // One may be allowed to write where one cannot list.
        }
    }

    @Override
    public void explain(Throwable failure) throws CommitFailure {
        Optional<CommitFailure> commit =
                ExceptionUtils.findThrowableSerializedAware(
                        failure, CommitFailure.class, getClass().getClassLoader());
        if (commit.isEmpty()) {
            return;
        }
        boolean whole;
        try {
            whole = staging.settle();
        } catch (IOException e) {
            abandoned = true;
            throw commit.get()
                    .endingIn(
                            "The clean-up failed too: "
                                    + e.getMessage()
                                    + ". "
                                    + staging.whereabouts(),
                            false);
        }
        settled = true;
        String output = DataFile.display(staging.target());
        throw commit.get()
                .endingIn(
                        whole
                                ? "The command has completed the commit, and the new "
                                        + output
                                        + " is whole"
                                : output + " is as it was before this run",
                        whole);
    }

    @Override
    public void complete() {
        settled = true;
    }

    @Override
    public void release() {
        if (abandoned) {
            return;
        }
        try {
            if (!settled) {
                staging.settle();
                settled = true;
            }
            staging.clear();
        } catch (IOException e) {
            abandoned = true;
            notes.accept(
                    "Cannot remove %s: %s. %s"
                            .formatted(
                                    DataFile.display(staging.folder()),
                                    e.getMessage(),
                                    settled ? "It is no longer needed" : staging.whereabouts()));
        }
    }
}
