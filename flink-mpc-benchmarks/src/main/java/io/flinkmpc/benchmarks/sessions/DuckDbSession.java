package io.flinkmpc.benchmarks.sessions;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * DuckDB in memory.
 *
 * <p>It keeps statistics only of its own tables, so a query first loads the small CSV files that it
 * names, on its own time. Other files are scanned in place, which reads only the columns in use.
 */
public final class DuckDbSession implements Session, AutoCloseable {
    private static final long LARGEST_LOADED_BYTES = 64L << 20;

    private final Connection connection;
    private final List<StoredTable> toLoad = new ArrayList<>();

    /** Opens an empty database with DuckDB's options. */
    public DuckDbSession(Map<String, String> settings) throws SQLException {
        Properties properties = new Properties();
        properties.putAll(settings);
        properties.put("autoinstall_known_extensions", "false");
        connection = DriverManager.getConnection("jdbc:duckdb:", properties);
        // A row group goes to one thread, and one of the default size would hold a whole graph.
        execute("ATTACH ':memory:' AS loaded (ROW_GROUP_SIZE 4096)");
        execute("USE loaded");
    }

    @Override
    public void register(StoredTable table) throws SQLException {
        if (isLoaded(table)) {
            toLoad.add(table);
        } else {
            execute("CREATE VIEW " + table.name() + " AS FROM " + scan(table));
        }
    }

    @Override
    public void drop(StoredTable table) throws SQLException {
        if (!toLoad.remove(table)) {
            execute((isLoaded(table) ? "DROP TABLE " : "DROP VIEW ") + table.name());
        }
    }

    private static boolean isLoaded(StoredTable table) {
        return !table.parquet() && table.bytes() <= LARGEST_LOADED_BYTES;
    }

    @Override
    public List<Object[]> query(String sql) throws SQLException {
        for (StoredTable table : List.copyOf(toLoad)) {
            if (Pattern.compile("\\b" + table.name() + "\\b").matcher(sql).find()) {
                execute("CREATE TABLE " + table.name() + " AS FROM " + scan(table));
                toLoad.remove(table);
            }
        }
        List<Object[]> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(sql)) {
            int width = result.getMetaData().getColumnCount();
            while (result.next()) {
                Object[] row = new Object[width];
                for (int column = 0; column < width; column++) {
                    row[column] = result.getObject(column + 1);
                }
                rows.add(row);
            }
        }
        return rows;
    }

    /** Runs a statement that has no result. */
    public void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** The table function that reads a table's files. */
    public static String scan(StoredTable table) {
        return table.parquet()
                ? "read_parquet('%s/*.parquet')".formatted(table.escapedFolder())
                : scanCsv(table, "*.csv");
    }

    /** The table function that reads those of a table's CSV files whose names match a pattern. */
    public static String scanCsv(StoredTable table, String pattern) {
        return "read_csv('%s/%s', auto_detect = false, header = false, delim = '%s',"
                        .formatted(table.escapedFolder(), pattern, StoredTable.DELIMITER)
                + " nullstr = '%s', columns = {%s})"
                        .formatted(
                                StoredTable.NULL,
                                table.columns().stream()
                                        .map(column -> column.name() + ": '" + column.type() + "'")
                                        .collect(Collectors.joining(", ")));
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
