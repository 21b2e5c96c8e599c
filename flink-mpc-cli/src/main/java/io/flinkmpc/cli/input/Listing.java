package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * The data files that a path stands for: a file, all in and below a folder, or what a glob matches.
 *
 * @param base the folder that was named, or the last one before a glob's first wildcard
 * @param files in the order of their paths
 */
public record Listing(Path base, List<DataFile> files) {
    /** Lists a path. One that exists is never taken for a glob. */
    public static Listing of(Path path) throws IOException {
        FileSystem system = FileSystems.of(path);
        Optional<Glob> glob = Glob.of(path);
        List<DataFile> found = new ArrayList<>();
        Path base = path;
        try {
            if (glob.isEmpty() || system.exists(path)) {
                FileStatus status = system.getFileStatus(path);
                if (status.isDir()) {
                    FolderChecks.checkAbove(system, path);
                }
                collect(system, status, found);
            } else {
                base = glob.get().base();
                FolderChecks.checkAbove(system, base);
                for (FileStatus match : glob.get().matches(system)) {
                    collect(system, match, found);
                }
                if (found.isEmpty()) {
                    throw new QueryException("No file matches " + DataFile.display(path));
                }
            }
        } catch (FileNotFoundException e) {
            throw new QueryException(
                    DataFile.display(path) + " does not exist or cannot be read", e);
        }
        if (found.isEmpty()) {
            throw new QueryException(
                    "The folder " + DataFile.display(path) + " holds no data files");
        }
        return new Listing(
                base,
                found.stream()
                        .distinct()
                        .sorted(Comparator.comparing(file -> file.path().toString()))
                        .toList());
    }

    /** Whether a path has wildcards. */
    public static boolean isGlob(Path path) {
        return Glob.of(path).isPresent();
    }

    private static void collect(FileSystem system, FileStatus status, List<DataFile> found)
            throws IOException {
        if (!status.isDir()) {
            found.add(new DataFile(status.getPath(), status.getLen()));
            return;
        }
        for (FileStatus child : children(system, status.getPath())) {
            if (!isMarker(child)) {
                collect(system, child, found);
            }
        }
    }

    /** What is in a folder, unless that shows that its files must not be read as they are. */
    static List<FileStatus> children(FileSystem system, Path folder) throws IOException {
        FileStatus[] children =
                "file".equals(folder.toUri().getScheme())
                        ? listLocal(system, folder)
                        : system.listStatus(folder);
        if (children == null) {
            throw new QueryException("Cannot list the folder " + DataFile.display(folder));
        }
        FolderChecks.check(system, folder, List.of(children));
        return List.of(children);
    }

    /** Flink's own listing takes a name with a colon for a URI. */
    @Nullable
    private static FileStatus[] listLocal(FileSystem system, Path folder) throws IOException {
        File[] files = new File(folder.getPath()).listFiles();
        if (files == null) {
            return null;
        }
        List<FileStatus> children = new ArrayList<>();
        for (File file : files) {
            if (file.exists()) {
                children.add(system.getFileStatus(new Path("file", null, file.getPath())));
            } else if (!file.getName().startsWith(".")) {
                throw new QueryException(file + " leads to no file");
            }
        }
        return children.toArray(FileStatus[]::new);
    }

    /** Names that start with a point or an underscore hold no data, but for {@code _key=value}. */
    static boolean isMarker(FileStatus status) {
        String name = status.getPath().getName();
        return name.startsWith(".")
                || (name.startsWith("_") && !(status.isDir() && name.contains("=")));
    }

    /** The names of the folders between the base and one of the files. */
    List<String> foldersOf(DataFile file) {
        List<String> names = new ArrayList<>();
        Path folder = file.path().getParent();
        for (int depth = file.path().depth() - 1; depth > base.depth(); depth--) {
            names.add(0, folder.getName());
            folder = folder.getParent();
        }
        return names;
    }
}
