package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.cli.output.ObjectStore;
import io.flinkmpc.cli.output.ObjectStore.Fate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the command says of an output that it could not write or commit. */
class FailedOutputTest {
    private static final String FULL = "No space left on device";

    @TempDir Path folder;

    @AfterEach
    void calm() {
        ObjectStore.set(ObjectStore.FAIR);
    }

    private Path write(String path, String text) throws IOException {
        Files.createDirectories(folder.resolve(path).getParent());
        return Files.writeString(folder.resolve(path), text);
    }

    private Call copyTo(String output, Object... more) throws IOException {
        List<Object> words =
                new ArrayList<>(List.of("run", "Q(n) :- T(n)", "-p", 1, "--overwrite"));
        words.addAll(List.of("-i", "T=" + write("t.csv", "n\n1\n"), "-o", output));
        words.addAll(Arrays.asList(more));
        return Call.of(words.toArray());
    }

    private String onStore(String name) {
        return "store://" + folder.resolve(name);
    }

    private static void refuse(String requests, int times) {
        AtomicInteger left = new AtomicInteger(times);
        ObjectStore.set(
                request ->
                        request.matches(requests) && left.getAndDecrement() > 0
                                ? Fate.REFUSED
                                : Fate.SERVED);
    }

    @Test
    void aCommitThatTheCommandCompletesIsNoFailure() throws IOException {
        write("out/old.csv", "n\n7\n");
        refuse("put .*/out/_SUCCESS", 3);

        Call call = copyTo(onStore("out")).succeeded();

        assertThat(call.err()).contains("Cannot commit", "out is whole");
        assertThat(folder.resolve("out").toFile().list())
                .hasSize(2)
                .contains("_SUCCESS")
                .doesNotContain("old.csv");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("t.csv", "out");

        refuse("put .*/out/_SUCCESS", 3);
        copyTo(onStore("out"), "--report", folder.resolve("load.json"))
                .assertFailed(1, "out is whole");
    }

    @Test
    void aCommitThatIsUndoneSaysSo() throws IOException {
        Path output = write("out.csv", "n\n7\n");
        refuse("put .*/out.csv", 3);

        copyTo(onStore("out.csv")).assertFailed(1, "Cannot commit", "out.csv is as it was");

        assertThat(output).hasContent("n\n7\n");
    }

    @Test
    void aStoreThatStaysDownLeavesTheOldOutputWhereThisRunAndTheNextSay() throws IOException {
        write("out.csv", "n\n7\n");
        AtomicBoolean down = new AtomicBoolean();
        ObjectStore.set(
                request -> {
                    down.compareAndSet(false, request.matches("put .*/out.csv"));
                    return down.get() ? Fate.REFUSED : Fate.SERVED;
                });

        Call failed = copyTo(onStore("out.csv"));

        String hidden = folder.toFile().list((parent, name) -> name.startsWith("."))[0];
        failed.assertFailed(1, "Cannot commit", "clean-up failed", hidden + "/previous");
        assertThat(folder.resolve(hidden + "/previous")).hasContent("n\n7\n");

        write(".flink-mpc-killed/parts/part-0.csv", "n\n");
        assertThat(copyTo(folder.resolve("out.csv").toString()).succeeded().err().lines())
                .anyMatch(line -> line.contains(hidden) && line.contains("old output, as previous"))
                .anyMatch(line -> line.contains(".flink-mpc-killed") && line.contains("deleted"));
        assertThat(folder.resolve(hidden + "/previous")).exists();
    }

    @Test
    void aFullDiskIsBlamedOnWhoeverWasWriting() {
        IOException inCommit =
                new IOException("Cannot commit out.csv: " + FULL, new IOException(FULL));

        assertThat(Failure.of(new RuntimeException(inCommit)).message())
                .isEqualTo(inCommit.getMessage());
        assertThat(
                        Failure.of(thrownIn("org.apache.flink.core.fs.local.LocalDataOutputStream"))
                                .message())
                .contains("output", FULL)
                .doesNotContain("temp");
        assertThat(
                        Failure.of(
                                        thrownIn(
                                                "org.apache.flink.runtime.io.disk.FileChannelOutputView"))
                                .message())
                .contains("--temp-dir", FULL);
    }

    private static IOException thrownIn(String type) {
        IOException full = new IOException(FULL);
        full.setStackTrace(new StackTraceElement[] {new StackTraceElement(type, "write", null, 1)});
        return full;
    }
}
