package io.flinkmpc.cli.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.TableRows;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Inputs whose types are all given, which the client only samples. */
class UnreadTextTest {
    private static final int MANY = 40_000;

    @TempDir Path folder;

    private InputTable inspect(byte[] bytes, long splitSize, Map<String, String> options)
            throws IOException {
        Path file = Files.write(folder.resolve("t.csv"), bytes);
        List<DataFile> files = Listing.of(DataFile.locate(file.toString())).files();
        return TextInput.cut(files, new TextOptions("T", options), Demand.EVERYTHING, splitSize);
    }

    private InputTable inspect(String text, String types) throws IOException {
        return inspect(text.getBytes(StandardCharsets.UTF_8), 70_000, Map.of("types", types));
    }

    @Test
    void readsEachRowOnceWhereverQuotesAndLineEndsFall() throws IOException {
        List<String> pieces = List.of("\n", "\n", "\r\n", "\"", ",", "7", "x", "7,x\n");
        for (int seed = 0; seed < 6; seed++) {
            Random random = new Random(seed);
            String lineEnd = List.of("\n", "\r\n", "\r").get(seed % 3);
            StringBuilder text = new StringBuilder("id,note" + lineEnd);
            List<List<Object>> rows = new ArrayList<>();
            for (long id = 0; text.length() < 150_000; id++) {
                StringBuilder note = new StringBuilder();
                random.ints(random.nextInt(8), 0, pieces.size())
                        .forEach(at -> note.append(pieces.get(at)));
                boolean quoted = random.nextInt(1 + 20 * (seed / 3)) == 0;
                rows.add(List.of(id, quoted ? note.toString() : "x"));
                text.append(id).append(',');
                text.append(quoted ? '"' + note.toString().replace("\"", "\"\"") + '"' : "x")
                        .append(lineEnd);
            }
            byte[] bytes = text.toString().getBytes(StandardCharsets.UTF_8);
            InputTable table = inspect(bytes, 2_000 + seed, Map.of("types", "bigint,text"));
            assertThat(table.counted()).isFalse();
            assertThat(table.splits()).hasSizeGreaterThan(70);
            assertThat(table.rows()).isCloseTo(rows.size(), withinPercentage(15));
            assertThat(TableRows.of(table)).as("seed %d", seed).isEqualTo(rows);
        }
    }

    @Test
    void estimatesTheRowsOfACompressedFile() throws IOException {
        Path packed = folder.resolve("packed");
        Random random = new Random(1);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            for (int row = 0; row < MANY; row++) {
                out.write((random.nextLong() + "\n").getBytes(StandardCharsets.UTF_8));
            }
        }
        InputTable table = inspect(Files.readAllBytes(packed), 1_000, Map.of("types", "bigint"));
        assertThat(table.counted()).isFalse();
        assertThat(table.rows()).isCloseTo(MANY, withinPercentage(10));
        assertThat(TableRows.of(table)).hasSize(MANY);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '^',
            textBlock =
                    """
                    bigint       | 2          | x                   | line 40002: 'x' in column b is no BIGINT
                    bigint       | 2          | 3;4                 | line 40002: the row has 3 fields
                    text         | xy         | "open               | line 40002: a quote is opened
                    decimal(3,1) | 2.5        | 2.55                | line 40002
                    boolean      | true       | maybe               | line 40002
                    date         | 2024-01-31 | 2024-01-31 10:00:00 | line 40002
                    date         | 2024-01-31 | 01/02/2024          | --dates
                    double       | 2          | 1,234               | --decimal
                    double       | 2          | 1,5                 | --decimal
                    timestamp    | 2024-01-31 | 2024-01-31 10:00:00.123456789 | out of --types
                    """)
    void leavesItToTheJobToRefuseALateValue(String type, String usual, String late, String message)
            throws IOException {
        InputTable table =
                inspect(
                        "a;b\n" + ("1;" + usual + "\n").repeat(MANY) + "1;" + late + "\n",
                        "bigint," + type);
        assertThatThrownBy(() -> TableRows.of(table))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
    }

    @Test
    void followsTheOptionsForValuesThatComeLate() throws IOException {
        byte[] text =
                ("a;b;c\n" + "1;;\n".repeat(MANY) + "1;1.234;01/02/2024\n")
                        .getBytes(StandardCharsets.UTF_8);
        Map<String, String> options =
                Map.of("types", "bigint,decimal(9,2),date", "dates", "mdy", "decimal", "comma");
        assertThat(TableRows.of(inspect(text, 70_000, options)))
                .last()
                .isEqualTo(List.of(1L, new BigDecimal(1234), LocalDate.of(2024, 1, 2)));
    }

    @Test
    void goesOnInTheLooserFormThatALateRowNeeds() throws IOException {
        String plain = "id,name\n" + "1,plain\n".repeat(MANY);
        assertThat(TableRows.of(inspect(plain + "2, \"a,b\"\n", "bigint,text")))
                .hasSize(MANY + 1)
                .last()
                .isEqualTo(List.of(2L, "a,b"));
        byte[] western = (plain + "2,Zoë\n").getBytes(Charset.forName("windows-1252"));
        assertThat(TableRows.of(inspect(western, 70_000, Map.of("types", "bigint,text"))))
                .hasSize(MANY + 1)
                .last()
                .isEqualTo(List.of(2L, "Zoë"));
    }

    @Test
    void readsThroughWhereTheFirstRowsLeaveTheOrderOfADateOpen() throws IOException {
        InputTable table = inspect("day\n" + "01/02/2024\n".repeat(MANY) + "01/31/2024\n", "date");
        assertThat(table.counted()).isTrue();
        assertThat(TableRows.of(table).get(0)).containsExactly(LocalDate.of(2024, 1, 2));
    }

    @Test
    void failsWhereALongQuotedFieldLooksLikeRows() throws IOException {
        String text = "a,b\n" + "1,x\n".repeat(2_000) + "2,\"" + "3,y\n".repeat(200_000) + "\"\n";
        InputTable table = inspect(text, "bigint,text");
        assertThatThrownBy(() -> TableRows.of(table))
                .hasMessageContainingAll("quoted field", "--types");
        assertThat(inspect(text, "bigint").rows()).isEqualTo(2_001);
    }
}
