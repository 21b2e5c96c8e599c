package io.flinkmpc.benchmarks.workloads;

import io.flinkmpc.benchmarks.sessions.DuckDbSession;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/**
 * Tables that queries share.
 *
 * @param name tells apart all that differs in the rows, because files are kept under it
 */
public record Dataset(String name, List<Table> tables) {
    /** Files a table: one for each thread, since Flink's CSV format does not split a file. */
    static final int PARTS = 2;

    /**
     * A table and the way to make it.
     *
     * @param columns each as its name, a space and its type
     */
    public record Table(String name, List<String> columns, Generator generator) {}

    /** Writes the files of a table. */
    public interface Generator {
        /** Writes one of the {@link #PARTS} files, which together hold each row once. */
        void write(int part, Path file, DuckDbSession scratch) throws IOException, SQLException;
    }

    public Dataset {
        tables = List.copyOf(tables);
    }
}
