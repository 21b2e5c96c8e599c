package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/** Refuses the folders whose files are not the rows of their table. */
public final class FolderChecks {
    /** Starts the name of a marker in an output that holds old and new parts side by side. */
    public static final String INCOMPLETE = "_INCOMPLETE-";

    /** The folders in which table formats keep their data files. */
    private static final Pattern INNER = Pattern.compile("data|bucket-\\d+|.+=.*");

    private static final Pattern ICEBERG_FILE =
            Pattern.compile(".*\\.metadata\\.json(\\.gz)?|version-hint\\.text");
    private static final Pattern PAIMON_FILE = Pattern.compile("(schema|snapshot)-\\d+");

    private FolderChecks() {}

    static void check(FileSystem system, Path folder, List<FileStatus> children)
            throws IOException {
        for (FileStatus child : children) {
            if (child.getPath().getName().startsWith(INCOMPLETE)) {
                throw new QueryException(
                        "%s is an output that was not completed, as %s shows. Write it again, with --overwrite"
                                .formatted(DataFile.display(folder), child.getPath().getName()));
            }
            Optional<String> format = tableFormat(system, child);
            if (format.isPresent()) {
                throw new QueryException(
                        "%s is %s table, whose files also hold rows that were deleted or replaced. Export it as Parquet, or read it through its Flink connector"
                                .formatted(DataFile.display(folder), format.get()));
            }
        }
    }

    /** A folder may be the inside of such a table: its data, a partition or a bucket. */
    static void checkAbove(FileSystem system, Path folder) {
        Path inner = folder;
        while (INNER.matcher(inner.getName()).matches()) {
            boolean onlyIceberg = inner.getName().equals("data");
            inner = inner.getParent();
            for (String name :
                    onlyIceberg
                            ? List.of("metadata")
                            : List.of("_delta_log", ".hoodie", "schema")) {
                try {
                    check(system, inner, List.of(system.getFileStatus(new Path(inner, name))));
                } catch (IOException e) {
                    // It is not there, or the user may see nothing above the folder.
                }
            }
        }
    }

    private static Optional<String> tableFormat(FileSystem system, FileStatus child)
            throws IOException {
        return switch (child.getPath().getName()) {
            case "_delta_log" -> Optional.of("a Delta Lake");
            case ".hoodie", ".hoodie_partition_metadata" -> Optional.of("a Hudi");
            case "metadata" ->
                    holds(system, child, ICEBERG_FILE)
                            ? Optional.of("an Iceberg")
                            : Optional.empty();
            case "schema", "snapshot" ->
                    holds(system, child, PAIMON_FILE) ? Optional.of("a Paimon") : Optional.empty();
            default -> Optional.empty();
        };
    }

    private static boolean holds(FileSystem system, FileStatus folder, Pattern name)
            throws IOException {
        FileStatus[] files = folder.isDir() ? system.listStatus(folder.getPath()) : null;
        return files != null
                && Arrays.stream(files)
                        .anyMatch(file -> name.matcher(file.getPath().getName()).matches());
    }
}
