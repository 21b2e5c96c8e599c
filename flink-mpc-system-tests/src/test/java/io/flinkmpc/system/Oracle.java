package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;

/**
 * DuckDB, as the maker of inputs and the judge of outputs.
 *
 * @param views by relation, the SQL that makes its rows
 */
record Oracle(Map<String, String> views) {
    private record Digest(long rows, String hashes) {}

    void export(String relation, Path file) throws SQLException {
        try (Connection duck = connect();
                Statement statement = duck.createStatement()) {
            statement.execute("COPY (FROM %s) TO '%s' (HEADER)".formatted(relation, file));
        }
    }

    /** Compares the number of rows and the sum of their hashes; {@code files} may be a glob. */
    void assertRows(String query, Path files, boolean header) throws SQLException {
        String written =
                "FROM read_csv('%s', header = %s, all_varchar = true)".formatted(files, header);
        Digest expected = digest(query);
        assertThat(expected.rows()).as("rows of %s", query).isPositive();
        assertThat(digest(written)).as("rows in %s", files).isEqualTo(expected);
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
