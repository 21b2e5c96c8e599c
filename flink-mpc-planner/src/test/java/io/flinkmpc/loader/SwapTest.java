package io.flinkmpc.loader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SwapTest {
    private static final String LOADER = "flink-table-planner-loader-9.9.jar";
    private static final String FACTORIES =
            "META-INF/services/org.apache.flink.table.factories.Factory";

    @TempDir Path home;

    private Path jar(String name, Map<String, String> entries) throws IOException {
        Path jar = home.resolve(name);
        Files.createDirectories(jar.getParent());
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                out.putNextEntry(new ZipEntry(entry.getKey()));
                out.write(entry.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        return jar;
    }

    @Test
    void keepsFlinksFilesAndListsOnlyOurFactoriesHoweverOftenItRuns() throws IOException {
        byte[] stock =
                Files.readAllBytes(jar("lib/" + LOADER, Map.of(FACTORIES, "Flink's", "a", "A")));

        for (String release : new String[] {"old", "new"}) {
            Path own = jar("own.jar", Map.of(FACTORIES, release, "a", "shadow", "b", "B"));
            Swap.into(home, own);

            assertThat(home.resolve("lib").toFile().list())
                    .containsExactly("flink-mpc-planner-loader.jar");
            assertThat(home.resolve("opt/" + LOADER)).hasBinaryContent(stock);
            try (FileSystem made =
                    FileSystems.newFileSystem(home.resolve("lib/flink-mpc-planner-loader.jar"))) {
                assertThat(made.getPath(FACTORIES)).hasContent(release);
                assertThat(made.getPath("a")).hasContent("A");
                assertThat(made.getPath("b")).hasContent("B");
                assertThat(made.getPath(Swap.FOR_JOBS)).hasSameBinaryContentAs(own);
            }
        }
    }

    @Test
    void aFailureLeavesLibAsItWas() throws IOException {
        Path broken = Files.writeString(home.resolve("own.jar"), "no zip");
        assertThatThrownBy(() -> Swap.into(home, broken)).hasMessageContaining("but found 0");

        jar("lib/" + LOADER, Map.of("a", "A"));
        assertThatThrownBy(() -> Swap.into(home, broken)).isInstanceOf(IOException.class);
        assertThat(home.resolve("lib").toFile().list()).containsExactly(LOADER);

        jar("lib/flink-table-planner_2.12-9.9.jar", Map.of("a", "A"));
        assertThatThrownBy(() -> Swap.into(home, broken)).hasMessageContaining("out of");
    }

    /** This module's class path has our factories, and not Flink's loader. */
    @Test
    void withoutTheSwapTheErrorNamesIt() {
        assertThatThrownBy(() -> TableEnvironment.create(EnvironmentSettings.inBatchMode()))
                .hasMessageContaining("java -jar flink-mpc-planner.jar FLINK_HOME");
    }
}
