package io.flinkmpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.testing.TestCluster;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.apache.flink.streaming.util.TestStreamEnvironment;
import org.apache.flink.test.util.TestEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Java of docs/library.md, run as one program, prints every line that the page shows. */
class LibraryManualTest {
    /** Flink's print sink starts a line with the number of its subtask. */
    private static final String SUBTASK = "^\\d+> ";

    @Test
    void snippetsCompileAndPrintWhatIsShown(@TempDir Path folder) throws Exception {
        String manual = Files.readString(Path.of("..", "docs", "library.md"));
        List<String> code = linesOfBlocks(manual, "java");
        Path source = folder.resolve("Manual.java");
        Files.writeString(
                source,
                "%s public class Manual { public static void run() throws Exception { %s } }"
                        .formatted(select(code, true), select(code, false)));
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status =
                ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                errors,
                                errors,
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                source.toString());
        assertThat(status).as(errors.toString(UTF_8)).isZero();

        List<String> printed =
                run(folder.toUri().toURL())
                        .lines()
                        .map(line -> line.replaceFirst(SUBTASK, ""))
                        .toList();

        assertThat(printed).containsAll(linesOfBlocks(manual, "text"));
    }

    private static String run(URL classes) throws Exception {
        PrintStream console = System.out;
        ClassLoader own = Thread.currentThread().getContextClassLoader();
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        TestStreamEnvironment.setAsContext(TestCluster.CLUSTER, 2, List.of(), List.of(classes));
        TestEnvironment.setAsContext(TestCluster.CLUSTER, 2, List.of(), List.of(classes));
        try (URLClassLoader loader = new URLClassLoader(new URL[] {classes}, own)) {
            System.setOut(new PrintStream(printed, true, UTF_8));
            Thread.currentThread().setContextClassLoader(loader);
            loader.loadClass("Manual").getMethod("run").invoke(null);
        } finally {
            Thread.currentThread().setContextClassLoader(own);
            System.setOut(console);
            TestStreamEnvironment.unsetAsContext();
            TestEnvironment.unsetAsContext();
        }
        return printed.toString(UTF_8);
    }

    private static List<String> linesOfBlocks(String markdown, String language) {
        return Pattern.compile("```" + language + "\\R(.*?)```", Pattern.DOTALL)
                .matcher(markdown)
                .results()
                .flatMap(block -> block.group(1).lines())
                .toList();
    }

    private static String select(List<String> code, boolean imports) {
        return code.stream()
                .filter(line -> line.startsWith("import ") == imports)
                .collect(Collectors.joining("\n", "\n", "\n"));
    }
}
