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
 * @param parquet whether the engines read a copy of the generated CSV files in Parquet
 */
public record Dataset(String name, List<Table> tables, boolean parquet) {
    /** The files in which a table is generated. Every other layout is cut from them. */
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

    Dataset(String name, List<Table> tables) {
        this(name, tables, false);
    }

    /** The same tables, read from Parquet files. */
    public Dataset inParquet() {
        return new Dataset(name, tables, true);
    }
}
