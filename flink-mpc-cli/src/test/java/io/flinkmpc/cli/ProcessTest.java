package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The command as a process, on a product of a trillion rows that it can never finish. */
@Timeout(120)
class ProcessTest {
    @TempDir Path work;
    @TempDir Path logs;
    private Process process;

    private void start(String... more) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-Xmx512m", "-XX:TieredStopAtLevel=1", "-Dflinkmpc.terminal=true"));
        command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=off");
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(List.of("run", "Q(a, b, c) :- T(a), T(b), T(c)", "-i", "T=-"));
        command.addAll(List.of("--temp-dir", work.toString()));
        command.addAll(List.of(more));
        process = new ProcessBuilder(command).redirectError(logs.resolve("err").toFile()).start();
        try (Writer input = process.outputWriter()) {
            for (int number = 0; number < 10_000; number++) {
                input.write(number + "\n");
            }
        }
    }

    @AfterEach
    void stop() {
        process.destroyForcibly();
    }

    @Test
    void endsQuietlyWhenItsReaderHasHadEnough() throws Exception {
        start("--quiet");
        try (BufferedReader rows = process.inputReader()) {
            assertThat(rows.readLine()).isEqualTo("a,b,c");
            assertThat(rows.readLine()).matches("\\d+,\\d+,\\d+");
        }
        assertThat(process.waitFor()).isZero();
        assertThat(logs.resolve("err")).isEmptyFile();
        assertThat(work).isEmptyDirectory();
    }

    @Test
    void showsProgressAndLeavesNothingAfterASignal() throws Exception {
        start("-o", work.resolve("out.csv").toString());
        while (!Files.readString(logs.resolve("err"))
                .matches("(?s).* [1-9][\\d,]* rows  .*round.*")) {
            assertThat(process.isAlive()).isTrue();
            Thread.sleep(50);
        }
        process.destroy();
        assertThat(process.waitFor()).isEqualTo(143);
        assertThat(logs.resolve("err")).content().doesNotContain("flink-mpc:", "Exception");
        assertThat(work).isEmptyDirectory();
    }
}
