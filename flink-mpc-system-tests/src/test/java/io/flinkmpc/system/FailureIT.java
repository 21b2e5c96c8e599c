package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run that fails names the cause, adds no output, and leaves an earlier one as it was. */
class FailureIT {
    private static final String EARLIER = "a\n1\n";

    @TempDir Path inputs;
    @TempDir Path spill;
    @TempDir Path outputs;

    @BeforeEach
    void writeEarlierOutput() throws IOException {
        Files.writeString(outputs.resolve("earlier.csv"), EARLIER);
    }

    @AfterEach
    void leavesOnlyTheEarlierOutput() throws IOException {
        assertThat(outputs.resolve("earlier.csv")).hasContent(EARLIER);
        assertThat(visibleOutputs()).containsExactly(outputs.resolve("earlier.csv"));
    }

    private List<Object> run(Workload workload, String output) throws Exception {
        return List.of(
                Project.LAUNCHER,
                workload.prepare(inputs),
                "-p",
                2,
                "--overwrite",
                "-o",
                outputs.resolve(output));
    }

    @ParameterizedTest
    @ValueSource(strings = {"earlier.csv", "parts"})
    void fullSpillFolder(String output) throws Exception {
        Command command =
                withFileSystem(spill, "size=48m").with(run(MemoryIT.join(1_000_000), output));

        assertFails(
                command.with("--temp-dir", spill, "--memory", "128m"),
                "No space left on device",
                "--temp-dir");
    }

    @Test
    void readOnlySpillFolder() throws Exception {
        Command command = withFileSystem(spill, "ro").with(run(Workload.line3(100), "earlier.csv"));

        assertFails(command.with("--temp-dir", spill), spill.toString());
    }

    @Test
    void fullOutputFolder() throws Exception {
        Path disk = Files.createDirectory(inputs.resolve("disk"));
        Command command =
                withFileSystem(disk, "size=1m")
                        .with("sh", "-c", "\"$@\"; status=$?; ls -A \"$0\"; exit $status", disk)
                        .with(run(Workload.line3(10_000), disk.resolve("rows.csv").toString()));

        assertFails(command, "No space left on device", disk.toString());
    }

    @Test
    void unreachableCluster() throws Exception {
        // A port that is ours, and on which nothing listens.
        try (Socket silent = new Socket()) {
            silent.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            String address = "127.0.0.1:" + silent.getLocalPort();

            Command command =
                    Command.of(run(Workload.line3(100), "earlier.csv"), "--cluster", address);

            assertFails(command, address, "refused");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"earlier.csv", "parts"})
    void terminatedWhileWriting(String output) throws Exception {
        Command command = Command.of(run(Workload.product(100_000), output), "--temp-dir", spill);
        try (Command.Running running = command.start()) {
            Cluster.await(
                    () -> bytesIn(outputs) > 1 << 20 || !running.process().isAlive(), done -> done);
            running.process().destroy();

            Command.Outcome outcome = running.finish();
            assertThat(outcome.status()).as(outcome.err()).isEqualTo(128 + 15);
        }

        assertThat(spill).isEmptyDirectory();
    }

    /** Starts a command that alone sees a small file system at the folder. */
    private static Command withFileSystem(Path folder, String options) throws Exception {
        String script = "mount -t tmpfs -o " + options + " tmpfs \"$0\" && exec \"$@\"";
        List<Object> prefix =
                List.of("env", "unshare", "--map-root-user", "--mount", "sh", "-c", script, folder);
        Command.Outcome trial = Command.of(prefix, "true").run();
        assumeTrue(trial.status() == 0, "Needs a private mount namespace: " + trial.err());
        return Command.of(prefix);
    }

    private static void assertFails(Command command, String... causes) throws Exception {
        Command.Outcome outcome = command.run();

        assertThat(outcome.status()).as(outcome.err()).isEqualTo(1);
        assertThat(outcome.err()).contains(causes).doesNotContain("\tat ");
        assertThat(outcome.out()).isEmpty();
    }

    /** What readers of a folder would take: they pass over names with a leading dot. */
    private List<Path> visibleOutputs() throws IOException {
        try (Stream<Path> files = Files.walk(outputs)) {
            return files.filter(Files::isRegularFile)
                    .filter(file -> !("/" + outputs.relativize(file)).contains("/."))
                    .toList();
        }
    }

    private static long bytesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }
}
