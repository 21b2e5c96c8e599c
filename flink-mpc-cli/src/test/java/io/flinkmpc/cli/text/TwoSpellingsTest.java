package io.flinkmpc.cli.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.PartitionedInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TwoSpellingsTest {
    @TempDir Path folder;

    private void write(String path, String values) throws IOException {
        Files.createDirectories(folder.resolve(path).getParent());
        Files.writeString(folder.resolve(path), "id;v\n1;" + values.replace(" ", "\n1;"));
    }

    private List<String> notes(String types, Demand demand) throws IOException {
        Listing listing = Listing.of(DataFile.locate(folder.toString()));
        TextTable text = new TextTable(listing.files(), new TextOptions("T", Map.of()));
        return new PartitionedInput("T", listing, text, types, demand)
                .inspect(partition -> true, 4).notes().stream()
                        .filter(note -> note.contains("same number"))
                        .toList();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    1.1 1.9 1.10    | 1.1 and 1.10
                    1.100 1.9 1.10  | 1.10 and 1.100
                    2.0 3 2         | 2 and 2.0
                    1,10 1,1        | 1,1 and 1,10
                    NaN 0.50 0.5    | 0.5 and 0.50
                    1.9 1.10 1.11   |
                    1.10 1.10 2.25  |
                    1.0 2.25 1.0    |
                    1.1 1.10 1.1.1  |
                    """)
    void showsBothSpellingsOfANumber(String values, String both) throws IOException {
        write("t.csv", values);

        assertThat(notes("", Demand.EVERYTHING))
                .isEqualTo(both == null ? List.of() : List.of(note("v", both)));
    }

    private static String note(String column, String both) {
        return "Column %1$s of T has %2$s, which are the same number. To keep them apart, say --types T=%1$s:text"
                .formatted(column, both);
    }

    @Test
    void findsThemFarApartAndInTheNamesOfFolders() throws IOException {
        write(
                "release=1.1/a.csv",
                IntStream.range(0, 40_000)
                        .mapToObj(n -> n + ".5")
                        .collect(Collectors.joining(" ")));
        write("release=1.10/b.csv", "0.25 39998.50");

        assertThat(notes("", Demand.EVERYTHING))
                .containsExactly(
                        note("v", "39998.5 and 39998.50"), note("release", "1.1 and 1.10"));
    }

    @Test
    void isSilentOnAColumnThatIsDeclaredOrNoKey() throws IOException {
        write("t.csv", "1.1 1.10");

        assertThat(notes("v:double", Demand.EVERYTHING)).isEmpty();
        assertThat(
                        notes(
                                "",
                                new Demand(
                                        2,
                                        Set.of(),
                                        (index, name) -> true,
                                        (index, name) -> index == 0)))
                .isEmpty();
    }
}
