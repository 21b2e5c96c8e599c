package io.flinkmpc.benchmarks.workloads;

import io.flinkmpc.benchmarks.sessions.StoredTable;
import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.Table;
import io.trino.tpcds.column.Column;
import io.trino.tpcds.column.ColumnType;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * The tables of TPC-DS, from Trino's port of dsdgen, and its queries in Flink's spelling.
 *
 * @param folder holds a file for each query, such as {@code q14a.sql}
 */
public record Tpcds(Path folder, double scale) {
    /** A table has a file for each so many rows, as a warehouse's small tables have just one. */
    private static final long ROWS_OF_A_FILE = 180_000;

    private static final int MOST_FILES = 16;

    /** The texts by name, in the order of their numbers. */
    public Map<String, String> queries() throws IOException {
        List<String> names;
        try (Stream<Path> files = Files.list(folder)) {
            names =
                    files.map(file -> file.getFileName().toString())
                            .filter(name -> name.matches("q\\d+[a-z]?\\.sql"))
                            .map(name -> name.replace(".sql", ""))
                            .sorted(
                                    Comparator.comparingInt(
                                                    (String name) ->
                                                            Integer.parseInt(
                                                                    name.replaceAll("\\D", "")))
                                            .thenComparing(Comparator.naturalOrder()))
                            .toList();
        }
        Map<String, String> texts = new LinkedHashMap<>();
        for (String name : names) {
            String text = Files.readString(folder.resolve(name + ".sql"));
            texts.put(name, text.replaceAll("(?m)--.*$", "").strip().replaceAll(";$", ""));
        }
        return texts;
    }

    /** The tables that some queries name, in Parquet. */
    public List<StoredTable> tables(Store store, Collection<String> queries)
            throws IOException, SQLException {
        Set<String> words =
                new HashSet<>(
                        List.of(String.join(" ", queries).toLowerCase(Locale.ROOT).split("\\W+")));
        List<Dataset.Table> tables =
                Table.getBaseTables().stream()
                        .filter(table -> words.contains(table.getName()))
                        .map(this::table)
                        .toList();
        return store.tables(
                new Dataset("tpcds-" + scale, tables, true),
                rows -> (int) Math.min(MOST_FILES, (rows + ROWS_OF_A_FILE - 1) / ROWS_OF_A_FILE));
    }

    private Dataset.Table table(Table table) {
        return new Dataset.Table(
                table.getName(),
                Stream.of(table.getColumns()).map(Tpcds::column).toList(),
                (part, file, scratch) -> write(table, part, file));
    }

    private static String column(Column column) {
        ColumnType type = column.getType();
        return column.getName().replace("c_last_review_date_sk", "c_last_review_date")
                + switch (type.getBase()) {
                    case IDENTIFIER, INTEGER -> " BIGINT";
                    case DATE -> " DATE";
                    case DECIMAL ->
                            " DECIMAL(%d,%d)"
                                    .formatted(
                                            type.getPrecision().orElseThrow(),
                                            type.getScale().orElseThrow());
                    default -> " STRING";
                };
    }

    private void write(Table table, int part, Path file) throws IOException {
        Session session =
                Session.getDefaultSession()
                        .withScale(scale)
                        .withTable(table)
                        .withParallelism(Dataset.PARTS)
                        .withChunkNumber(part + 1);
        try (Writer out = Files.newBufferedWriter(file)) {
            for (List<List<String>> rows : Results.constructResults(table, session)) {
                StringJoiner line = new StringJoiner(StoredTable.DELIMITER, "", "\n");
                rows.get(0).forEach(value -> line.add(value == null ? StoredTable.NULL : value));
                out.write(line.toString());
            }
        }
    }
}
