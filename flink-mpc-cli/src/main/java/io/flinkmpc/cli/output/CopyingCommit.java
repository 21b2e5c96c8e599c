package io.flinkmpc.cli.output;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.SortedMap;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystem.WriteMode;
import org.apache.flink.core.fs.Path;

/**
 * Commits a single file where a rename is a copy. The output is not touched until the staging
 * folder holds the new file and a copy of the old one, and has noted that both are ready.
 */
record CopyingCommit(Staging staging, FileSystem files) implements Commit {
    private static final int BLOCK_SIZE = 1 << 16;

    @Override
    public void run(SortedMap<String, Long> sizes, int headerSize, boolean isRetry)
            throws IOException {
        if (isRetry && staging.isSingleFileInPlace(sizes, headerSize)) {
            return;
        }
        if (!files.exists(staging.ready())) {
            staging.checkParts(sizes);
            staging.checkFree();
            staging.concatenate(sizes, headerSize);
            if (files.exists(staging.target())) {
                copy(staging.target(), staging.previous());
            }
            staging.touch(staging.ready());
        }
        if (files.exists(staging.whole()) && !replace()) {
            // Some stores rename onto no existing file.
            staging.delete(staging.target());
            staging.rename(staging.whole(), staging.target());
        }
    }

    private boolean replace() throws IOException {
        try {
            return files.rename(staging.whole(), staging.target());
        } catch (IOException e) {
            // Hadoop's class is known only to the plugin that throws it.
            if (e.getClass().getSimpleName().equals("FileAlreadyExistsException")) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public boolean settle() throws IOException {
        if (!files.exists(staging.ready())) {
            return false;
        }
        if (!files.exists(staging.whole())) {
            return true;
        }
        if (!files.exists(staging.previous())) {
            staging.delete(staging.target());
        } else if (!files.exists(staging.target())
                || differ(staging.previous(), staging.target())) {
            copy(staging.previous(), staging.target());
        }
        return false;
    }

    private void copy(Path from, Path to) throws IOException {
        try (InputStream in = files.open(from);
                OutputStream out = files.create(to, WriteMode.OVERWRITE)) {
            in.transferTo(out);
        }
    }

    private boolean differ(Path one, Path other) throws IOException {
        try (InputStream left = files.open(one);
                InputStream right = files.open(other)) {
            byte[] block;
            do {
                block = left.readNBytes(BLOCK_SIZE);
                if (!Arrays.equals(block, right.readNBytes(BLOCK_SIZE))) {
                    return true;
                }
            } while (block.length > 0);
            return false;
        }
    }
}
