package io.flinkmpc.cli.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListingTest {
    @TempDir Path folder;

    private void create(String... paths) throws IOException {
        for (String path : paths) {
            Files.createDirectories(folder.resolve(path).getParent());
            Files.createFile(folder.resolve(path));
        }
    }

    private Listing listing(String path) throws IOException {
        return Listing.of(DataFile.locate(folder + "/" + path));
    }

    private String list(String path) throws IOException {
        return listing(path).files().stream()
                .map(file -> folder.relativize(Path.of(file.toString())).toString())
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    *.csv          | a1.csv a2.csv b[1].csv
                    a?.*           | a1.csv a2.csv a3.txt
                    a[!1].{csv,gz} | a2.csv
                    b[1].csv       | b[1].csv
                    k=*            | k=1/c.csv k=2/x/d.csv
                    */*.csv        | k=1/c.csv
                    **/[acd]*.csv  | a1.csv a2.csv k=1/c.csv k=2/x/d.csv
                    k=2/**         | k=2/x/d.csv
                    **/**/d.csv    | k=2/x/d.csv
                    _*             | _e.csv
                    """)
    void expandsAGlob(String glob, String files) throws IOException {
        create(
                "a1.csv",
                "a2.csv",
                "a3.txt",
                "b[1].csv",
                "k=1/c.csv",
                "k=2/x/d.csv",
                "_e.csv",
                ".f/a.csv");
        assertThat(list(glob)).isEqualTo(files);
    }

    @Test
    void saysWhatIsWrongWithAGlob() throws IOException {
        create("a.csv");
        assertThatThrownBy(() -> list("*.tsv")).hasMessageContainingAll("No file matches", "*.tsv");
        assertThatThrownBy(() -> list("gone/*.csv")).hasMessageContaining("does not exist");
        assertThatThrownBy(() -> list("{a,b"))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("no glob");
    }

    @Test
    void takesKeysFromTheFoldersBelowWhatWasNamed() throws IOException {
        create("a=1/b=10:30/c.csv");
        for (String path : new String[] {"a=1", "a=1/", "a=1/b=*/*.csv"}) {
            Listing listing = listing(path);
            assertThat(listing.foldersOf(listing.files().get(0))).containsExactly("b=10:30");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "Delta, _delta_log/00000000000000000000.json, k=1",
        "Iceberg, metadata/v1.metadata.json, data/k=1",
        "Hudi, .hoodie/hoodie.properties, k=1/j=2",
        "Paimon, schema/schema-0, k=1/bucket-0",
    })
    void refusesATableFormatHoweverItIsReached(String format, String log, String inside)
            throws IOException {
        create("lake/t/" + log, "lake/t/" + inside + "/a.parquet");
        for (String path :
                new String[] {"lake/t", "lake", "lake/t/" + inside, "lake/t/**/*.parquet"}) {
            assertThatThrownBy(() -> list(path), path)
                    .isInstanceOf(QueryException.class)
                    .hasMessageContaining(format);
        }
        assertThat(list("lake/t/" + inside + "/a.parquet")).endsWith("a.parquet");
    }

    @Test
    void readsFoldersThatOnlyShareANameWithATableFormats() throws IOException {
        create("data/a.csv", "metadata/b.csv", "schema/c.csv");
        assertThat(list("")).isEqualTo("data/a.csv metadata/b.csv schema/c.csv");
    }
}
