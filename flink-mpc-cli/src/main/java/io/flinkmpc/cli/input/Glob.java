package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * A path with wildcards, on any file system.
 *
 * @param base the folder before the first wildcard
 * @param steps the pattern of each name below it, where {@code **} stands for any folders or none
 */
record Glob(Path base, List<String> steps) {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");
    private static final String ANY_FOLDERS = "**";

    static Optional<Glob> of(Path path) {
        List<String> steps = new ArrayList<>();
        Path base = path;
        while (WILDCARD.matcher(base.getPath()).find()) {
            steps.add(0, base.getName());
            base = base.getParent();
        }
        return steps.isEmpty() ? Optional.empty() : Optional.of(new Glob(base, steps));
    }

    /** The files and folders that match, some perhaps more than once. */
    List<FileStatus> matches(FileSystem system) throws IOException {
        List<FileStatus> found = new ArrayList<>();
        walk(system, system.getFileStatus(base), 0, found);
        return found;
    }

    private void walk(FileSystem system, FileStatus reached, int step, List<FileStatus> found)
            throws IOException {
        if (step == steps.size()) {
            found.add(reached);
        } else if (reached.isDir()) {
            match(system, Listing.children(system, reached.getPath()), step, found);
        }
    }

    private void match(
            FileSystem system, List<FileStatus> children, int step, List<FileStatus> found)
            throws IOException {
        String pattern = steps.get(step);
        boolean descends = pattern.equals(ANY_FOLDERS) && step + 1 < steps.size();
        if (descends) {
            match(system, children, step + 1, found);
        }
        PathMatcher matcher = matcher(pattern);
        boolean wantsMarkers = pattern.startsWith(".") || pattern.startsWith("_");
        for (FileStatus child : children) {
            String name = child.getPath().getName();
            if ((wantsMarkers || !Listing.isMarker(child))
                    && (name.equals(pattern) || matcher.matches(java.nio.file.Path.of(name)))) {
                walk(system, child, descends ? step : step + 1, found);
            }
        }
    }

    private static PathMatcher matcher(String pattern) {
        try {
            return java.nio.file.FileSystems.getDefault().getPathMatcher("glob:" + pattern);
        } catch (PatternSyntaxException e) {
            throw new QueryException(
                    "No such file, and '" + pattern + "' is no glob: " + e.getDescription(), e);
        }
    }
}
