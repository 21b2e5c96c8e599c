package io.flinkmpc.cli.output;

import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/** Commits where a rename is one step: the old output moves aside, and the new one moves in. */
record SwapCommit(Staging staging, FileSystem files) implements Commit {
    @Override
    public void run(SortedMap<String, Long> sizes, int headerSize, boolean isRetry)
            throws IOException {
        if (isRetry && isCommitted(sizes, headerSize)) {
            return;
        }
        staging.checkParts(sizes);
        staging.checkFree();
        Path result = staging.isSingleFile() ? concatenate(sizes, headerSize) : seal(sizes);
        // A local file is replaced in one step. Anything else must first make way.
        boolean replaces =
                staging.isSingleFile() && "file".equals(staging.target().toUri().getScheme());
        if (!replaces && files.exists(staging.target())) {
            staging.rename(staging.target(), staging.previous());
        }
        staging.rename(result, staging.target());
    }

    @Override
    public boolean settle() throws IOException {
        if (files.exists(staging.previous()) && !files.exists(staging.target())) {
            staging.rename(staging.previous(), staging.target());
        }
        return staging.isSingleFile()
                ? files.exists(staging.ready()) && !files.exists(staging.whole())
                : staging.namesInTarget().stream().anyMatch(staging::isOwnPart);
    }

    private boolean isCommitted(Map<String, Long> sizes, int headerSize) throws IOException {
        if (!staging.isSingleFile()) {
            return staging.holds(staging.target(), sizes);
        }
        return staging.isSingleFileInPlace(sizes, headerSize);
    }

    private Path concatenate(SortedMap<String, Long> sizes, int headerSize) throws IOException {
        staging.delete(staging.ready());
        staging.concatenate(sizes, headerSize);
        staging.touch(staging.ready());
        return staging.whole();
    }

    /** Deletes the parts of failed attempts, and marks the rest as complete. */
    private Path seal(Map<String, Long> sizes) throws IOException {
        for (FileStatus part : files.listStatus(staging.parts())) {
            if (!sizes.containsKey(part.getPath().getName())) {
                staging.delete(part.getPath());
            }
        }
        staging.touch(new Path(staging.parts(), Staging.SUCCESS));
        return staging.parts();
    }
}
