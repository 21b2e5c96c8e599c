package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compiles and runs the Java of the manual, and looks for the output that each page shows. */
class SqlManualTest extends ClusterTest {
    @ParameterizedTest
    @CsvSource({"../docs/sql.md, '# '", "../README.md, '## From SQL'"})
    void theManualIsTrue(Path page, String heading, @TempDir Path folder) throws Exception {
        String text = Files.readString(page);
        String[] parts = text.substring(text.indexOf(heading)).split("```");
        Map<Boolean, String> code =
                fenced(parts, "java")
                        .collect(
                                Collectors.partitioningBy(
                                        l -> l.startsWith("import"), Collectors.joining("\n")));
        String body =
                code.get(false)
                        .replace("StreamExecutionEnvironment.getExecutionEnvironment()", "given")
                        .replace("System.out", "out");
        Path source =
                Files.writeString(
                        folder.resolve("Page.java"),
                        code.get(true)
                                + "public class Page { public Page(%s given,"
                                        .formatted(StreamExecutionEnvironment.class.getName())
                                + " java.io.PrintStream out) throws Exception {"
                                + body
                                + "}}");
        assertThat(
                        ToolProvider.getSystemJavaCompiler()
                                .run(null, null, null, "-proc:none", source.toString()))
                .isZero();

        ByteArrayOutputStream output = new ByteArrayOutputStream();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            loader.loadClass("Page")
                    .getConstructors()[0]
                    .newInstance(newEnvironment(), new PrintStream(output));
        }

        assertThat(output.toString().lines()).containsSubsequence(fenced(parts, "text").toList());
    }

    private static Stream<String> fenced(String[] parts, String language) {
        return Stream.of(parts)
                .filter(part -> part.startsWith(language + "\n"))
                .flatMap(part -> part.lines().skip(1));
    }
}
