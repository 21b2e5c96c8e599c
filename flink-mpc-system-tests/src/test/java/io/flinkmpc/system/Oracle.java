package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * DuckDB, as the maker of inputs and the judge of outputs.
 *
 * @param views by relation, the SQL that makes its rows
 */
record Oracle(Map<String, String> views) {
    private record Digest(long rows, String hashes) {}

    /** Writes CSV with a header, or Parquet, by the file's ending. */
    void export(String relation, Path file) throws SQLException {
        export(relation, file, "");
    }

    /** Writes CSV as Flink's format reads it. */
    void exportWithoutHeader(String relation, Path file) throws SQLException {
        export(relation, file, "(HEADER false)");
    }

    private void export(String relation, Path file, String options) throws SQLException {
        try (Connection duck = connect();
                Statement statement = duck.createStatement()) {
            statement.execute("COPY (FROM %s) TO '%s' %s".formatted(relation, file, options));
        }
    }

    /** Compares the number of rows and the sum of their hashes; {@code files} may be a glob. */
    void assertRows(String query, Path files, boolean header) throws SQLException {
        assertSameRows(
                query,
                "FROM read_csv('%s', header = %s, all_varchar = true)".formatted(files, header));
    }

    /** Compares the rows of two queries in that way. */
    void assertSameRows(String query, String written) throws SQLException {
        Digest expected = digest(query);
        assertThat(expected.rows()).as("rows of %s", query).isPositive();
        assertThat(digest(written)).as("rows %s", written).isEqualTo(expected);
    }

    /** A query's rows, with commas between the values. */
    List<String> rows(String query) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Connection duck = connect();
                Statement statement = duck.createStatement();
                ResultSet result =
                        statement.executeQuery(
                                "SELECT concat_ws(',', *COLUMNS(*)) FROM (" + query + ")")) {
            while (result.next()) {
                rows.add(result.getString(1));
            }
        }
        return rows;
    }

    private Digest digest(String rows) throws SQLException {
        String sql = "SELECT count(*), sum(hash(concat_ws(',', *COLUMNS(*)))) FROM (" + rows + ")";
        try (Connection duck = connect();
                Statement statement = duck.createStatement();
                ResultSet result = statement.executeQuery(sql)) {
            result.next();
            return new Digest(result.getLong(1), result.getString(2));
        }
    }

    private Connection connect() throws SQLException {
        Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        try (Statement statement = duck.createStatement()) {
            for (Map.Entry<String, String> view : views.entrySet()) {
                statement.execute("CREATE VIEW " + view.getKey() + " AS " + view.getValue());
            }
        }
        return duck;
    }
}
