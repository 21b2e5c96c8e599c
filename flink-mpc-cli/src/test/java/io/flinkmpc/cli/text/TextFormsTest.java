package io.flinkmpc.cli.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.TableRows;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TextFormsTest {
    @TempDir Path folder;

    private static InputTable inspect(Path path, long splitSize) throws IOException {
        List<DataFile> files = Listing.of(DataFile.locate(path.toString())).files();
        return TextInput.cut(files, new TextOptions("T", Map.of()), Demand.EVERYTHING, splitSize);
    }

    @Test
    void readsTheSameTableHoweverItWasSavedAndWhereverItIsSplit() {
        SoftAssertions each = new SoftAssertions();
        for (int seed = 0; seed < 250; seed++) {
            SavedTable saved = new SavedTable(seed);
            Path path = folder.resolve("table-" + seed);
            long splitSize = seed % 3 == 0 ? 1 << 20 : 16 + seed;
            each.assertThatCode(
                            () -> {
                                saved.save(path);
                                InputTable table = inspect(path, splitSize);
                                assertThat(table.names()).isEqualTo(saved.names());
                                assertThat(TableRows.of(table)).isEqualTo(saved.rows());
                            })
                    .as("seed %d: %s", seed, saved)
                    .doesNotThrowAnyException();
        }
        each.assertAll();
    }

    @Test
    void readsAnyBytesOrRefusesThemWithAMessage() throws IOException {
        Random random = new Random(5);
        String alphabet = ",,;\t \n\n\r\"\"#12.-a/:\u00e9";
        int read = 0;
        for (int round = 0; round < 600; round++) {
            byte[] bytes = new byte[random.nextInt(24)];
            for (int at = 0; at < bytes.length; at++) {
                bytes[at] = (byte) alphabet.charAt(random.nextInt(alphabet.length()));
            }
            Path file = Files.write(folder.resolve("noise"), bytes);
            InputTable table;
            try {
                table = inspect(file, 1 + random.nextInt(20));
            } catch (QueryException e) {
                assertThat(e.getMessage()).containsAnyOf("noise", "of T");
                continue;
            }
            assertThat(TableRows.of(table))
                    .hasSize((int) table.rows())
                    .isEqualTo(TableRows.of(inspect(file, 1000)));
            read++;
        }
        assertThat(read).isGreaterThan(100);
    }
}
