package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/**
 * Holds the command to its release. The released command wrote the flags, the outputs and the
 * report in {@code released/}, from the two inputs there: never write them anew.
 */
class ReleaseTest {
    private static final Path RELEASED = Path.of("src/test/resources/released");
    private static final String ITEM = "id, name, price, ratio, sold, day, seen, opens";
    private static final String JOIN = "Q(%1$s, tag) :- I(%1$s), T(id, tag)".formatted(ITEM);

    @TempDir Path folder;

    @Test
    void everyFlagIsStillThere() throws IOException {
        CommandLine main = new CommandLine(new Main(new Terminal(System.out, System.err, false)));
        List<String> commands = Files.readAllLines(RELEASED.resolve("flags.txt"));
        assertThat(commands).hasSize(4);
        for (String command : commands) {
            List<String> words = List.of(command.split(" "));
            assertThat(
                            main.getSubcommands()
                                    .get(words.get(0))
                                    .getCommandSpec()
                                    .optionsMap()
                                    .keySet())
                    .as(words.get(0))
                    .containsAll(words.subList(1, words.size()));
        }
    }

    @Test
    void writesTheSameCsvAndEveryFieldOfTheReport() throws IOException {
        Path csv = folder.resolve("joined.csv");
        Path report = folder.resolve("report.json");
        join("--algorithm", "yannakakis", "-o", csv, "--report", report);
        assertSameCsv(Files.readString(csv));

        JsonNode before = new ObjectMapper().readTree(RELEASED.resolve("report.json").toFile());
        JsonNode now = new ObjectMapper().readTree(report.toFile());
        assertThat(fields("", now)).containsAll(fields("", before));
        for (String field : List.of("algorithm", "queryClass", "workers", "in", "out")) {
            assertThat(now.get(field)).as(field).isEqualTo(before.get(field));
        }
    }

    @Test
    void writesTheSameParquet() throws IOException, SQLException {
        Path output = folder.resolve("joined.parquet");
        join("-o", output);
        Path stored = RELEASED.resolve("joined.parquet");
        for (String query :
                List.of(
                        "SELECT t::TEXT FROM read_parquet('%s/*.parquet') t ORDER BY id",
                        "SELECT (column_name, column_type)::TEXT FROM (DESCRIBE FROM '%s/*.parquet')")) {
            assertThat(duck(query.formatted(output)))
                    .isNotEmpty()
                    .isEqualTo(duck(query.formatted(stored)));
        }
        try (Stream<Path> files = Files.list(output)) {
            assertThat(files.map(file -> file.getFileName().toString()))
                    .contains("_SUCCESS")
                    .allMatch(name -> name.matches("_SUCCESS|part-\\d{5}-.*\\.parquet"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"joined.csv", "parts", "joined.parquet"})
    void readsAStoredOutput(String name) throws IOException {
        String copy = "Q(%1$s, tag) :- J(%1$s, tag)".formatted(ITEM);
        assertSameCsv(Call.of("run", copy, "-i", "J=" + RELEASED.resolve(name)).succeeded().out());
    }

    private static void join(Object... options) {
        List<Object> arguments = new ArrayList<>(List.of("run", JOIN, "-p", 2));
        arguments.addAll(List.of("-i", "I=" + RELEASED.resolve("items.csv")));
        arguments.addAll(List.of("-i", "T=" + RELEASED.resolve("tags.csv")));
        arguments.addAll(List.of(options));
        Call.of(arguments.toArray()).succeeded();
    }

    private static void assertSameCsv(String csv) throws IOException {
        String[] stored = Files.readString(RELEASED.resolve("joined.csv")).split("\n", -1);
        assertThat(csv.split("\n", -1)).startsWith(stored[0]).containsExactlyInAnyOrder(stored);
    }

    /** The path and the kind of each value, such as {@code .rounds[].name STRING}. */
    private static Set<String> fields(String path, JsonNode node) {
        Set<String> fields = new TreeSet<>(Set.of(path + " " + node.getNodeType()));
        if (node.isArray()) {
            node.forEach(element -> fields.addAll(fields(path + "[]", element)));
        }
        node.fieldNames()
                .forEachRemaining(name -> fields.addAll(fields(path + "." + name, node.get(name))));
        return fields;
    }

    private static List<String> duck(String query) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                ResultSet rows = connection.createStatement().executeQuery(query)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }
}
