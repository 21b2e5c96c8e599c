package io.flinkmpc.cli.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class GenerateCommandTest {
    @TempDir Path folder;
    private final StringWriter messages = new StringWriter();

    @ParameterizedTest
    @ValueSource(strings = {"two-sided", "one-sided", "random-line3", "r-hierarchical", "triangle"})
    void duckDbCountsTheRowsThatTheCommandAnnounces(String kind) throws Exception {
        generate(kind, "--in", "120k", "--out", "2e6");

        long rows = count("'%1$s/R1.csv' NATURAL JOIN '%1$s/R2.csv' NATURAL JOIN '%1$s/R3.csv'");
        assertThat(rows).isCloseTo(2_000_000, withinPercentage(1));
        assertThat(messages.toString())
                .contains(String.format(Locale.ROOT, "OUT = %,d", rows))
                .contains("run @" + folder.resolve("query.rule") + " -i R1=");
        assertThat(Rule.parse(Files.readString(folder.resolve("query.rule"))).relations())
                .containsExactly("R1", "R2", "R3");
        assertThat(fileNames()).containsExactly("R1.csv", "R2.csv", "R3.csv", "query.rule");
    }

    @Test
    void zipfFindsTheSkewForAnOutputSize() throws Exception {
        generate("zipf", "Q(a,b,c) :- R(a,b), S(b,c)", "--in", "100_000", "--out", "20M");

        assertThat(count("'%1$s/R.csv' NATURAL JOIN '%1$s/S.csv'"))
                .isCloseTo(20_000_000, withinPercentage(10));
    }

    @Test
    void replacesFilesOnlyWhenToldToAndLeavesOthersAlone() throws Exception {
        Files.writeString(folder.resolve("R3.csv"), "mine");
        Files.writeString(folder.resolve("notes.txt"), "mine too");

        assertThatThrownBy(() -> generate("triangle", "--in", "3k"))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("--overwrite");
        assertThatThrownBy(() -> generate("triangle", "--in", "3k", "--out", "1", "--overwrite"))
                .hasMessageContaining("from 1000 to 31622");
        assertThat(fileNames()).containsExactly("R3.csv", "notes.txt");
        assertThat(folder.resolve("R3.csv")).hasContent("mine");

        generate("triangle", "--in", "3k", "--overwrite");
        assertThat(Files.readAllLines(folder.resolve("R3.csv"))).hasSize(1001).startsWith("a,b");
        assertThat(folder.resolve("notes.txt")).hasContent("mine too");
    }

    @Test
    void relationNamesThatAreNoFileNamesStayInTheFolder() throws Exception {
        generate("zipf", "Q(a) :- `in/out`(a), R(a), r(a)", "--in", "30");

        assertThat(fileNames())
                .containsExactly("R.csv", "query.rule", "relation-1.csv", "relation-3.csv");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "spiral | two-sided, one-sided",
                "triangle Q(a):-R(a) | fixed rule",
                "triangle --skew 1 | only to the kind zipf",
                "zipf --skew 1 --out 5M | not both",
                "zipf --skew -1 | from 0 to",
                "zipf @absent.rule | absent.rule",
                "two-sided --in 2 | from 6 to",
                "two-sided --in 1.5 | not a whole number",
                "two-sided --in 1e30 | not a whole number",
                "random-line3 Q(a):-R(a,b),S(b) | tall-flat"
            })
    void refusesAWrongCallAndWritesNothing(String arguments, String cause) throws Exception {
        assertThatThrownBy(() -> generate(arguments.split(" ")))
                .isInstanceOfAny(QueryException.class, CommandLine.ParameterException.class)
                .hasMessageContaining(cause);
        assertThat(fileNames()).isEmpty();
    }

    private void generate(String... arguments) throws IOException {
        GenerateCommand command = new GenerateCommand();
        new CommandLine(command)
                .setExpandAtFiles(false)
                .setErr(new PrintWriter(messages))
                .parseArgs(
                        Stream.concat(Stream.of(arguments), Stream.of("-o", folder.toString()))
                                .toArray(String[]::new));
        assertThat(command.call()).isZero();
    }

    private long count(String join) throws SQLException {
        String query = "SELECT count(*) FROM " + join.formatted(folder);
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                ResultSet result = duckDb.createStatement().executeQuery(query)) {
            result.next();
            return result.getLong(1);
        }
    }

    private List<String> fileNames() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }
}
