package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.MpcOptions;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;

/** The same tables in Flink and in DuckDB, to compare the answers of both with ours. */
final class Database implements AutoCloseable {
    static final String COLUMNS =
            "id INT NOT NULL, k INT, j BIGINT, s VARCHAR(8), x INT, m DECIMAL(9, 2), f DOUBLE, d DATE";

    private final StreamTableEnvironment tables = ClusterTest.newTables();
    private final Connection duckDb;
    private final Path folder;

    Database(Path folder) throws SQLException {
        this.folder = folder;
        this.duckDb = DriverManager.getConnection("jdbc:duckdb:");
        execute("SET threads = 1");
    }

    /** Tables a, b, c and e with {@link #COLUMNS}: duplicates, NULLs and skew; e is empty. */
    static Database random(Path folder, long seed) throws SQLException, IOException {
        Database database = new Database(folder);
        Random random = new Random(seed);
        for (String name : List.of("a", "b", "c", "e")) {
            int size = name.equals("e") ? 0 : 20 + random.nextInt(20);
            List<String> lines = new ArrayList<>();
            for (int id = 0; id < size; id++) {
                Stream<Object> values =
                        Stream.of(
                                random.nextInt(1 + random.nextInt(8)),
                                random.nextInt(8),
                                List.of("x", "y", "z\u00fc", "xy", "Y").get(random.nextInt(5)),
                                random.nextInt(19) - 9,
                                BigDecimal.valueOf(25L * (random.nextInt(40) - 10), 2),
                                (random.nextInt(16) - 4) / 2.0,
                                LocalDate.of(2023, 12, 28).plusDays(random.nextInt(8)));
                lines.add(
                        values.map(value -> random.nextInt(9) == 0 ? "\\N" : value.toString())
                                .collect(Collectors.joining(",", id + ",", "")));
            }
            database.add(name, COLUMNS, lines);
        }
        return database;
    }

    /**
     * Forces runtime filters on for the odd seeds; these tables are too small to get any otherwise.
     */
    void filterIfOdd(int seed) {
        tables.getConfig().set(MpcOptions.RUNTIME_FILTERS, seed % 2 == 1);
    }

    StreamTableEnvironment tables() {
        return tables;
    }

    void add(String name, String columns, List<String> lines) throws SQLException, IOException {
        add(name, columns, Files.write(folder.resolve(name + ".csv"), lines));
    }

    void add(String name, String columns, Path file) throws SQLException {
        ClusterTest.createCsvTable(tables, name, columns, file);
        if (name.equals("c")) {
            // With this option, Flink reads the table and plans what is computed from it.
            tables.executeSql("ALTER TABLE c SET ('csv.allow-comments' = 'true')");
        }
        execute("CREATE TABLE %s (%s)".formatted(name, columns));
        execute(
                "COPY %s FROM '%s' (NULLSTR '\\N', AUTO_DETECT false, HEADER false)"
                        .formatted(name, file));
    }

    /** Checks the column names and types against Flink's, and the rows against DuckDB's. */
    void assertSameAsDuckDb(String sql, MpcSqlResult ours) throws SQLException {
        assertSameAsDuckDb(sql, sql, ours);
    }

    /** The same, where DuckDB needs another spelling of the query. */
    void assertSameAsDuckDb(String sql, String spelled, MpcSqlResult ours) throws SQLException {
        assertSameSchema(sql, ours);
        List<String> expected = new ArrayList<>();
        try (Statement statement = duckDb.createStatement();
                ResultSet rows = statement.executeQuery(spelled)) {
            while (rows.next()) {
                StringJoiner line = new StringJoiner("|");
                for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                    line.add(text(rows.getObject(column)));
                }
                expected.add(line.toString());
            }
        }
        assertSameRows(sql, ours, expected);
    }

    /** Checks the column names, types and rows against plain Flink SQL's. */
    void assertSameAsFlink(String sql, MpcSqlResult ours) {
        assertSameSchema(sql, ours);
        assertSameRows(sql, ours, lines(tables.sqlQuery(sql)));
    }

    private void assertSameSchema(String sql, MpcSqlResult ours) {
        assertThat(ours.table().getResolvedSchema())
                .as(sql)
                .isEqualTo(tables.sqlQuery(sql).getResolvedSchema());
    }

    private static void assertSameRows(String sql, MpcSqlResult ours, List<String> expected) {
        List<String> actual = lines(ours.table());
        boolean ordered = sql.matches("(?s).*ORDER BY [^)]*");
        assertThat(ordered ? actual : actual.stream().sorted().toList())
                .as("%s%n%s", sql, ours.explain())
                .isEqualTo(ordered ? expected : expected.stream().sorted().toList());
    }

    private static List<String> lines(Table table) {
        return ClusterTest.rowsOf(table).stream()
                .map(
                        row ->
                                IntStream.range(0, row.getArity())
                                        .mapToObj(column -> text(row.getField(column)))
                                        .collect(Collectors.joining("|")))
                .toList();
    }

    /** Flink's averages of decimals have six places, and so no number is compared further. */
    private static String text(Object value) {
        if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            return new BigDecimal(value.toString())
                    .setScale(6, RoundingMode.HALF_UP)
                    .stripTrailingZeros()
                    .toPlainString();
        }
        return value == null ? "NULL" : Row.of(value).toString();
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = duckDb.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() throws SQLException {
        duckDb.close();
    }
}
