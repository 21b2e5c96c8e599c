package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A folder of Parquet files or of CSV files without headers, and the statistics that a metastore
 * would hold of it.
 *
 * @param bytes the size of the files
 */
public record StoredTable(
        String name, String folder, boolean parquet, long rows, long bytes, List<Column> columns)
        implements Serializable {
    /** Separates the fields in every file. No field contains it. */
    public static final String DELIMITER = "|";

    /** Stands for NULL in every file. */
    public static final String NULL = "NULL";

    /**
     * A column and its statistics.
     *
     * @param type BIGINT, DATE, STRING or a DECIMAL: names that every engine knows
     * @param min the least value as text, for all types but STRING
     * @param meanLength the mean length in bytes, for STRING
     */
    public record Column(
            String name,
            String type,
            long distinct,
            long nulls,
            String min,
            String max,
            long meanLength,
            long maxLength)
            implements Serializable {}

    public StoredTable {
        columns = List.copyOf(columns);
    }

    /** The same rows in other files. */
    public StoredTable in(Path otherFolder, boolean asParquet, long otherBytes) {
        return new StoredTable(name, otherFolder.toString(), asParquet, rows, otherBytes, columns);
    }

    /** The column list of a CREATE TABLE statement. */
    String schema() {
        return columns.stream()
                .map(column -> column.name + " " + column.type)
                .collect(Collectors.joining(", "));
    }

    /** The folder as the inside of an SQL string literal. */
    String escapedFolder() {
        return folder.replace("'", "''");
    }
}
