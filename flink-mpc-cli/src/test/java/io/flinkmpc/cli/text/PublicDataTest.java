package io.flinkmpc.cli.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.TableRows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real files, read with no options. */
class PublicDataTest {
    private static final Path DATA = Path.of("../../shared/data");

    private static InputTable inspect(String file) throws IOException {
        assumeTrue(Files.isDirectory(DATA), "There is no ../shared/data beside the checkout");
        List<DataFile> files = Listing.of(DataFile.locate(DATA.resolve(file).toString())).files();
        return TextInput.inspect(files, new TextOptions("T", Map.of()), Demand.EVERYTHING, 2);
    }

    @ParameterizedTest
    @CsvSource({
        "snap/Wiki-Vote.txt, 103689, 2",
        "snap/CA-GrQc.txt, 28980, 2",
        "snap/facebook_combined.txt.gz, 88234, 2",
        "snap/email-Enron.txt.gz, 367662, 2",
        "snap/soc-Slashdot0902.txt.gz, 948464, 2",
        "snap/soc-sign-bitcoinalpha.csv.gz, 24186, 4",
        "openflights/routes.dat, 67663, 9",
        "openflights/airports.dat, 7698, 14",
        "openflights/airlines.dat, 6162, 8"
    })
    void countsTheRows(String file, long rows, int columns) throws IOException {
        InputTable table = inspect(file);
        assertThat(table.rows()).isEqualTo(rows);
        assertThat(table.columns()).hasSize(columns);
        assertThat(table.notes()).as("no doubts").noneMatch(note -> note.contains("--"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "comma_in_quotes",
                "empty",
                "empty_crlf",
                "escaped_quotes",
                "json",
                "newlines",
                "newlines_crlf",
                "quotes_and_newlines",
                "simple",
                "simple_crlf",
                "utf8"
            })
    void readsCsvSpectrumAsItsJson(String name) throws IOException, SQLException {
        InputTable table = inspect("csv-spectrum/csvs/" + name + ".csv");
        String json = "FROM read_json('%s/csv-spectrum/json/%s.json')".formatted(DATA, name);
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                ResultSet expected = duck.createStatement().executeQuery(json)) {
            assertThat(table.names()).hasSize(expected.getMetaData().getColumnCount());
            for (List<Object> row : TableRows.of(table)) {
                assertThat(expected.next()).isTrue();
                for (int column = 0; column < row.size(); column++) {
                    assertThat(row.get(column))
                            .hasToString(expected.getString(table.names().get(column)));
                }
            }
            assertThat(expected.next()).isFalse();
        }
    }
}
