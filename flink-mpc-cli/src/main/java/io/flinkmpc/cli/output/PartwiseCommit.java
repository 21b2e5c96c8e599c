package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.FolderChecks;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * Commits a folder where a rename is a copy. The new parts have names of their own, so they are put
 * beside the old ones, which stay untouched until all are there:
 *
 * <ol>
 *   <li>{@code _SUCCESS} moves aside, and a marker tells readers that the folder is a mixture.
 *   <li>The new parts move in.
 *   <li>The staging folder notes that they are ready. Up to here a failure is undone, and from here
 *       on the commit is completed.
 *   <li>The old files go, then the marker, and {@code _SUCCESS} is written.
 * </ol>
 */
record PartwiseCommit(Staging staging, FileSystem files) implements Commit {
    @Override
    public void run(SortedMap<String, Long> sizes, int headerSize, boolean isRetry)
            throws IOException {
        if (isCommitted()) {
            return;
        }
        if (!files.exists(staging.ready())) {
            moveIn(sizes);
            staging.touch(staging.ready());
        }
        complete();
    }

    @Override
    public boolean settle() throws IOException {
        if (isCommitted()) {
            return true;
        }
        if (files.exists(staging.ready())) {
            complete();
            return true;
        }
        for (String name : staging.namesInTarget()) {
            if (staging.isOwnPart(name)) {
                staging.delete(inTarget(name));
            }
        }
        staging.delete(mixture());
        if (files.exists(staging.previous()) && !files.exists(success())) {
            staging.rename(staging.previous(), success());
        }
        return false;
    }

    /** No part of this run is ever beside a {@code _SUCCESS} that is not its own. */
    private boolean isCommitted() throws IOException {
        List<String> names = staging.namesInTarget();
        return names.contains(Staging.SUCCESS) && names.stream().anyMatch(staging::isOwnPart);
    }

    private void moveIn(Map<String, Long> sizes) throws IOException {
        Map<String, Long> awaited = new TreeMap<>();
        for (Map.Entry<String, Long> part : sizes.entrySet()) {
            if (!staging.holds(staging.target(), Map.ofEntries(part))) {
                awaited.put(part.getKey(), part.getValue());
            }
        }
        staging.checkParts(awaited);
        staging.checkFree();
        if (files.exists(success())) {
            staging.delete(staging.previous());
            staging.rename(success(), staging.previous());
        }
        staging.touch(mixture());
        for (String name : staging.namesInTarget()) {
            // An earlier attempt may have left half a copy, or parts that have been written anew.
            if (staging.isOwnPart(name)
                    && (awaited.containsKey(name) || !sizes.containsKey(name))) {
                staging.delete(inTarget(name));
            }
        }
        for (String name : awaited.keySet()) {
            staging.rename(new Path(staging.parts(), name), inTarget(name));
        }
    }

    private void complete() throws IOException {
        for (String name : staging.namesInTarget()) {
            if (!staging.isOwn(name)) {
                staging.delete(inTarget(name));
            }
        }
        staging.delete(mixture());
        staging.touch(success());
    }

    private Path success() {
        return inTarget(Staging.SUCCESS);
    }

    private Path mixture() {
        return inTarget(FolderChecks.INCOMPLETE + staging.run());
    }

    private Path inTarget(String name) {
        return new Path(staging.target(), name);
    }
}
