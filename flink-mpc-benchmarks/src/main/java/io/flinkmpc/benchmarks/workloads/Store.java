package io.flinkmpc.benchmarks.workloads;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.flinkmpc.benchmarks.sessions.Answer;
import io.flinkmpc.benchmarks.sessions.DuckDbSession;
import io.flinkmpc.benchmarks.sessions.StoredTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongToIntFunction;

/** A folder that keeps generated files, their statistics and expected answers between runs. */
public final class Store {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Path root;

    /** Writes the files of a table into a folder. */
    private interface Writer {
        StoredTable write(Path folder) throws IOException, SQLException;
    }

    /** Keeps everything under one folder, which is made when needed. */
    public Store(Path root) {
        this.root = root.toAbsolutePath().normalize();
    }

    /**
     * The tables of a data set, generated if they are missing.
     *
     * @param files how many each table has at most: a multiple of 2
     */
    public List<StoredTable> tables(Dataset dataset, int files) throws IOException, SQLException {
        return tables(dataset, rows -> files);
    }

    /** The same, with a number of files that depends on a table's rows. */
    List<StoredTable> tables(Dataset dataset, LongToIntFunction filesOfRows)
            throws IOException, SQLException {
        List<StoredTable> tables = new ArrayList<>();
        for (Dataset.Table table : dataset.tables()) {
            StoredTable stored = generated(dataset, table);
            int files = filesOfRows.applyAsInt(stored.rows());
            if (files != Dataset.PARTS) {
                StoredTable whole = stored;
                stored = kept(whole, "-in-" + files, folder -> Layouts.cut(whole, files, folder));
            }
            tables.add(dataset.parquet() ? inParquet(stored) : stored);
        }
        return tables;
    }

    /** The table of the trivial query. */
    public StoredTable trivialTable() throws IOException, SQLException {
        return tables(Datasets.oneRow(), Dataset.PARTS).get(0);
    }

    /** The right answer, which DuckDB computes once from the workload's reference query. */
    public Answer expected(Workload workload) throws IOException, SQLException {
        String name = "answer-%08x.json".formatted(workload.referenceSql().hashCode());
        Path file = root.resolve(workload.dataset().name()).resolve(name);
        if (!Files.exists(file)) {
            try (DuckDbSession session = scratch()) {
                for (Dataset.Table table : workload.dataset().tables()) {
                    session.register(generated(workload.dataset(), table));
                }
                List<Object[]> rows = session.query(workload.referenceSql());
                keep(file, Answer.of(rows, workload.quotientColumns()));
            }
        }
        return JSON.readValue(file.toFile(), Answer.class);
    }

    private StoredTable generated(Dataset dataset, Dataset.Table table)
            throws IOException, SQLException {
        return kept(
                root.resolve(dataset.name()).resolve(table.name()),
                folder -> generate(table, folder));
    }

    private StoredTable inParquet(StoredTable table) throws IOException, SQLException {
        return kept(
                table,
                "-parquet",
                folder -> {
                    try (DuckDbSession session = scratch()) {
                        return Layouts.toParquet(table, folder, session);
                    }
                });
    }

    private StoredTable kept(StoredTable source, String suffix, Writer writer)
            throws IOException, SQLException {
        return kept(Path.of(source.folder() + suffix), writer);
    }

    private StoredTable kept(Path folder, Writer writer) throws IOException, SQLException {
        // Written last, so a table that has its description is whole.
        Path description = folder.resolveSibling(folder.getFileName() + ".json");
        if (!Files.exists(description)) {
            System.err.println("generating " + root.relativize(folder));
            keep(description, writer.write(Files.createDirectories(folder)));
        }
        StoredTable kept = JSON.readValue(description.toFile(), StoredTable.class);
        return kept.in(folder, kept.parquet(), kept.bytes());
    }

    private StoredTable generate(Dataset.Table table, Path folder)
            throws IOException, SQLException {
        try (DuckDbSession session = scratch()) {
            long bytes = 0;
            for (int part = 0; part < Dataset.PARTS; part++) {
                Path file = folder.resolve("part-" + part + ".csv");
                table.generator().write(part, file, session);
                if (Files.exists(file) && Files.size(file) == 0) {
                    Files.delete(file);
                }
                bytes += file.toFile().length();
            }
            return analyze(table, folder, bytes, session);
        }
    }

    private static StoredTable analyze(
            Dataset.Table table, Path folder, long bytes, DuckDbSession session)
            throws SQLException {
        List<StoredTable.Column> bare =
                table.columns().stream()
                        .map(column -> column.split(" ", 2))
                        .map(
                                words ->
                                        new StoredTable.Column(
                                                words[0], words[1], 0, 0, "", "", 0, 0))
                        .toList();
        session.execute(
                "CREATE TABLE analyzed AS FROM "
                        + DuckDbSession.scan(
                                new StoredTable(
                                        table.name(), folder.toString(), false, 0, 0, bare)));
        List<StoredTable.Column> columns = new ArrayList<>();
        for (StoredTable.Column column : bare) {
            Object[] found =
                    session.query(
                                    """
                                    SELECT COUNT(DISTINCT x), COUNT(*) - COUNT(x),
                                           MIN(x)::VARCHAR, MAX(x)::VARCHAR,
                                           COALESCE(AVG(strlen(x::VARCHAR)), 0)::BIGINT,
                                        COALESCE(MAX(strlen(x::VARCHAR)), 0)
                                    FROM (SELECT %s AS x FROM analyzed)
                                    """
                                            .formatted(column.name()))
                            .get(0);
            columns.add(
                    new StoredTable.Column(
                            column.name(),
                            column.type(),
                            (Long) found[0],
                            (Long) found[1],
                            (String) found[2],
                            (String) found[3],
                            (Long) found[4],
                            (Long) found[5]));
        }
        long rows = (Long) session.query("SELECT COUNT(*) FROM analyzed").get(0)[0];
        return new StoredTable(table.name(), folder.toString(), false, rows, bytes, columns);
    }

    /** One thread, so that the rows of a query come in the same order for each part. */
    private DuckDbSession scratch() throws SQLException {
        return new DuckDbSession(
                Map.of("threads", "1", "temp_directory", root.resolve("spill").toString()));
    }

    private static void keep(Path file, Record value) throws IOException {
        Path unfinished = file.resolveSibling(file.getFileName() + ".part");
        JSON.writeValue(unfinished.toFile(), value);
        Files.move(unfinished, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
