package io.flinkmpc.sql.tpch;

import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The tables, queries and answers that ship with io.trino.tpch, at scale 0.01, as Flink SQL. */
public final class Tpch {
    /** The queries that read one table. */
    public static final Set<Integer> WITHOUT_JOIN = Set.of(1, 6);

    private Tpch() {}

    /** Writes the tables as CSV files, and returns the statements that declare them. */
    public static List<String> generate(Path folder) throws IOException {
        List<String> statements = new ArrayList<>();
        for (TpchTable<?> table : TpchTable.getTables()) {
            Path file = folder.resolve(table.getTableName());
            try (BufferedWriter lines = Files.newBufferedWriter(file)) {
                for (TpchEntity row : table.createGenerator(0.01, 1, 1)) {
                    String line = row.toLine();
                    lines.write('"' + line.substring(0, line.length() - 1).replace("|", "\",\""));
                    lines.write("\"\n");
                }
            }
            String columns =
                    table.getColumns().stream()
                            .map(column -> column.getColumnName() + " " + typeOf(column))
                            .collect(Collectors.joining(", ", " (", ")"));
            statements.add("CREATE TABLE " + table.getTableName() + columns + csvAt(file));
        }
        return statements;
    }

    /** The WITH clause of a CSV table. */
    public static String csvAt(Path path) {
        return " WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s')"
                .formatted(path.toUri());
    }

    private static String typeOf(TpchColumn<?> column) {
        return switch (column.getType().getBase()) {
            case IDENTIFIER -> "BIGINT";
            case INTEGER -> "INT";
            case DATE -> "DATE";
            case DOUBLE -> "DECIMAL(12, 2)";
            case VARCHAR -> "STRING";
        };
    }

    /**
     * Mends what plain Flink SQL refuses too: a reserved word, a view and typed literals. Q14's
     * answer has 13 places and Flink divides DECIMALs to 6, so its percentage is a DOUBLE.
     */
    public static String query(int number) throws IOException {
        return resource(number, "sql")
                .replaceAll("(?m)^--.*", "")
                .replaceAll("\\bvalue\\b", "`value`")
                .replaceAll("decimal '([.0-9]+)'", "$1")
                .replace("100.00 *", "100E0 *")
                .replaceAll("date\\(('[-0-9]+')\\)", "DATE $1")
                .replaceAll("(?s)CREATE OR REPLACE VIEW revenue AS(.*?);", "WITH revenue AS ($1)")
                .replaceAll(";\\s*$", "")
                .strip();
    }

    /** The published rows, with {@code |} after each value. */
    public static List<String> answer(int number) throws IOException {
        return resource(number, "result").lines().skip(1).toList();
    }

    /** Declares a CSV table for a query's rows, and inserts them as text. */
    public static List<String> insert(int number, String table, Path folder) throws IOException {
        List<String> names = new ArrayList<>();
        for (int column = answer(number).get(0).split("\\|").length; column > 0; column--) {
            names.add("c" + names.size());
        }
        return List.of(
                "CREATE TABLE %s (%s STRING)%s"
                        .formatted(table, String.join(" STRING, ", names), csvAt(folder)),
                "INSERT INTO %s SELECT CAST(%s AS STRING) FROM (%s) AS q (%s)"
                        .formatted(
                                table,
                                String.join(" AS STRING), CAST(", names),
                                query(number),
                                String.join(", ", names)));
    }

    /** The sorted lines of a table's files. Doubles are added in any order, so places are cut. */
    public static List<String> rowsIn(Path folder) throws IOException {
        List<String> rows = new ArrayList<>();
        try (var files = Files.newDirectoryStream(folder, "part-*")) {
            for (Path file : files) {
                rows.addAll(Files.readAllLines(file));
            }
        }
        return rows.stream().map(row -> row.replaceAll("(\\.\\d{8})\\d+", "$1")).sorted().toList();
    }

    private static String resource(int number, String ending) throws IOException {
        String name = "/io/trino/tpch/queries/q" + number + "." + ending;
        try (InputStream file = TpchTable.class.getResourceAsStream(name)) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
