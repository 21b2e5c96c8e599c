package io.flinkmpc.benchmarks.workloads;

import io.flinkmpc.benchmarks.sessions.DuckDbSession;
import io.flinkmpc.benchmarks.sessions.StoredTable;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** Copies the rows of a table of CSV files into other files. */
final class Layouts {
    private Layouts() {}

    /** Cuts the rows, in their order, into files of equal length, none of them empty. */
    static StoredTable cut(StoredTable table, int files, Path folder) throws IOException {
        long rowsPerFile = (table.rows() + files - 1) / files;
        long row = 0;
        Writer out = Writer.nullWriter();
        try {
            for (Path source : files(table)) {
                try (BufferedReader in = Files.newBufferedReader(source)) {
                    for (String line = in.readLine(); line != null; line = in.readLine(), row++) {
                        if (row % rowsPerFile == 0) {
                            out.close();
                            String name = "part-" + row / rowsPerFile + ".csv";
                            out = Files.newBufferedWriter(folder.resolve(name));
                        }
                        out.append(line).append('\n');
                    }
                }
            }
        } finally {
            out.close();
        }
        return table.in(folder, false, table.bytes());
    }

    /** Writes a Parquet file for each CSV file. */
    static StoredTable toParquet(StoredTable table, Path folder, DuckDbSession scratch)
            throws IOException, SQLException {
        long bytes = 0;
        for (Path source : files(table)) {
            String name = source.getFileName().toString();
            Path file = folder.resolve(name.replace(".csv", ".parquet"));
            scratch.execute(
                    "COPY (FROM %s) TO %s (FORMAT parquet, COMPRESSION snappy)"
                            .formatted(DuckDbSession.scanCsv(table, name), Datasets.literal(file)));
            bytes += Files.size(file);
        }
        return table.in(folder, true, bytes);
    }

    private static List<Path> files(StoredTable table) throws IOException {
        try (Stream<Path> files = Files.list(Path.of(table.folder()))) {
            return files.filter(file -> file.toString().endsWith(".csv")).sorted().toList();
        }
    }
}
