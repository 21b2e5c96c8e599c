package io.flinkmpc.cli.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ResultPage;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileOutputTest {
    private static final int ROWS = 60_000;
    private static final AtomicBoolean FAILED = new AtomicBoolean();

    @TempDir Path folder;

    /** Shows a number as a page of one row, and fails once, after much has been written. */
    private static ResultPage page(long number) {
        if (number == ROWS && FAILED.compareAndSet(false, true)) {
            throw new IllegalStateException("injected");
        }
        return (ResultPage)
                Proxy.newProxyInstance(
                        ResultPage.class.getClassLoader(),
                        new Class<?>[] {ResultPage.class},
                        (proxy, method, arguments) ->
                                switch (method.getName()) {
                                    case "rows" -> 1;
                                    case "isNull" -> false;
                                    default -> (Object) number;
                                });
    }

    private void write(Path target, String restartStrategy) throws Exception {
        FAILED.set(false);
        Map<String, String> settings =
                Map.of(
                        "execution.runtime-mode", "BATCH",
                        "rest.bind-address", "127.0.0.1",
                        "restart-strategy.type", restartStrategy,
                        "restart-strategy.fixed-delay.delay", "0 s");
        StreamExecutionEnvironment job =
                StreamExecutionEnvironment.createLocalEnvironment(
                        2, Configuration.fromMap(settings));
        FileOutput output =
                FileOutput.at(target.toString(), new CsvFormat(false), true, List.of(), note -> {});
        output.attach(
                new Results<>(
                        job.fromSequence(1, ROWS).setParallelism(2),
                        List.of(new TableColumn("n", ColumnType.BIGINT, false, 0)),
                        FileOutputTest::page));
        try {
            job.execute();
        } catch (Exception e) {
            output.release();
            throw e;
        }
    }

    @Test
    void onlyTheTasksThatWriteOrCommitRefuseSpeculativeAttempts() throws Exception {
        StreamExecutionEnvironment job = new StreamExecutionEnvironment().setParallelism(2);
        FileOutput.at(
                        folder.resolve("parts").toString(),
                        new CsvFormat(false),
                        true,
                        List.of(),
                        note -> {})
                .attach(
                        new Results<>(
                                job.fromSequence(1, ROWS).rebalance().map(number -> number),
                                List.of(new TableColumn("n", ColumnType.BIGINT, false, 0)),
                                FileOutputTest::page));

        assertThat(job.getStreamGraph().getJobGraph().getVerticesSortedTopologicallyFromSources())
                .extracting(JobVertex::isSupportsConcurrentExecutionAttempts)
                .containsExactly(true, false, false);
    }

    @ParameterizedTest
    @ValueSource(strings = {"out.csv", "parts"})
    void holdsEachRowOnceAfterARestart(String name) throws Exception {
        write(folder.resolve(name), "fixed-delay");
        assertThat(FAILED).isTrue();
        List<Long> numbers = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.readAllLines(file).stream().skip(1).map(Long::valueOf).forEach(numbers::add);
            }
        }
        assertThat(numbers.stream().sorted().toList())
                .isEqualTo(LongStream.rangeClosed(1, ROWS).boxed().toList());
        assertThat(folder.toFile().list()).containsExactly(name);
    }

    @Test
    void keepsTheOldOutputWhenTheJobFails() throws IOException {
        Path target = Files.writeString(folder.resolve("out.csv"), "old");
        assertThatThrownBy(() -> write(target, "none")).hasRootCauseMessage("injected");
        assertThat(target).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("out.csv");
    }

    @ParameterizedTest
    @ValueSource(strings = {"out.csv", "parts"})
    void commitsAgainWithoutHarmButNeverWithoutTheParts(String name) throws IOException {
        Staging staging = new Staging(DataFile.locate(folder + "/" + name), "run", false);
        TreeMap<String, Long> sizes = new TreeMap<>(Map.of("a", 4L));
        assertThatThrownBy(() -> staging.commit(sizes, 2, true)).hasMessageContaining("missing");
        try (OutputStream part = staging.create("a")) {
            part.write("n\n1\n".getBytes(StandardCharsets.UTF_8));
        }
        staging.commit(sizes, 2, false);
        staging.commit(sizes, 2, true);
        assertThat(folder.resolve(staging.isSingleFile() ? name : name + "/a"))
                .hasContent("n\n1\n");
    }

    @Test
    void refusesToReplaceAFolderThatIsNoResult() throws IOException {
        Path input = Files.writeString(folder.resolve("input.csv"), "1");
        List<org.apache.flink.core.fs.Path> inputs = List.of(DataFile.locate(input.toString()));
        CsvFormat csv = new CsvFormat(false);
        assertThatThrownBy(() -> FileOutput.at(folder.toString(), csv, true, inputs, note -> {}))
                .hasMessageContaining("holds the input");
        Files.createDirectory(folder.resolve("photos"));
        assertThatThrownBy(() -> FileOutput.at(folder.toString(), csv, true, List.of(), note -> {}))
                .hasMessageContaining("holds folders");
    }
}
