package io.flinkmpc.cli.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.output.ObjectStore.Fate;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fails each request of a commit in turn, in each way, and then does all that can follow. */
class ObjectStoreCommitTest {
    private static final List<String> PARTS = List.of("n\n1\n", "n\n22\n", "n\n333\n");
    private static final int HEADER = 2;

    @TempDir Path folder;
    private Staging staging;
    private Map<String, String> old;
    private int attempts;

    private enum Sequel {
        RETRY,
        /** The writers are chained to the commit, and so run again. */
        REWRITE,
        GIVE_UP,
        /** The first request of the clean-up that changes something fails too. */
        GIVE_UP_TWICE
    }

    @AfterEach
    void calm() {
        ObjectStore.set(ObjectStore.FAIR);
    }

    @ParameterizedTest
    @CsvSource({"out, true", "out, false", "out.csv, true", "out.csv, false"})
    void leavesTheOldOutputOrTheNewOneWhole(String name, boolean replaces) throws IOException {
        start(name, replaces);
        SortedMap<String, Long> sizes = writeParts();
        List<String> requests = new ArrayList<>();
        ObjectStore.set(
                request -> {
                    requests.add(request);
                    assertSafe(request);
                    return Fate.SERVED;
                });
        staging.commit(sizes, HEADER, false);
        assertThat(output()).isEqualTo(fresh(0));
        assertThat(requests)
                .filteredOn(request -> request.matches("(put|delete) .*/out(/.*|\\.csv)"))
                .last()
                .asString()
                .matches("put .*/(_SUCCESS|out\\.csv)");
        for (int failing = 0; failing < requests.size(); failing++) {
            boolean changes = requests.get(failing).matches("(put|delete) .*");
            for (Fate fate :
                    changes
                            ? List.of(Fate.REFUSED, Fate.TORN, Fate.UNANSWERED)
                            : List.of(Fate.REFUSED)) {
                for (Sequel sequel : Sequel.values()) {
                    start(name, replaces);
                    failAndGoOn(
                            failing,
                            fate,
                            sequel,
                            requests.get(failing) + ", " + fate + ", " + sequel);
                }
            }
        }
    }

    private void failAndGoOn(int failing, Fate fate, Sequel sequel, String story)
            throws IOException {
        SortedMap<String, Long> sizes = writeParts();
        int[] count = {0};
        ObjectStore.set(request -> count[0]++ == failing ? fate : Fate.SERVED);
        boolean failed = true;
        try {
            staging.commit(sizes, HEADER, false);
            failed = false;
            sequel = sequel == Sequel.REWRITE ? Sequel.RETRY : sequel;
        } catch (IOException e) {
            assertThat(e).hasMessageContaining("injected");
        }
        assertSafe(story);
        if (Files.exists(folder.resolve("out")) && !isWhole(withoutMarker(output()))) {
            assertThatThrownBy(() -> Listing.of(staging.target()), story)
                    .hasMessageContaining("not completed");
        }
        if (sequel == Sequel.RETRY || sequel == Sequel.REWRITE) {
            staging.commit(sequel == Sequel.RETRY ? sizes : writeParts(), HEADER, true);
            assertThat(output()).as(story).isIn(fresh(0), fresh(1));
        } else if (sequel == Sequel.GIVE_UP_TWICE) {
            ObjectStore.set(request -> request.matches("(put|delete) .*") ? fate : Fate.SERVED);
            try {
                staging.settle();
                staging.clear();
            } catch (IOException e) {
                assertSafe(story);
            }
            calm();
        }
        boolean isNew = staging.settle();
        if (failed && sequel == Sequel.GIVE_UP) {
            assertThat(isNew).as(story).isEqualTo(output().equals(fresh(0)));
        }
        staging.clear();
        assertThat(output()).as(story).isIn(old, fresh(0), fresh(1));
        assertThat(folder.resolve(".flink-mpc-run")).as(story).doesNotExist();
    }

    /** No rows are lost, and {@code _SUCCESS} marks nothing but one whole output. */
    private void assertSafe(String story) {
        Map<String, String> now = output();
        if (now.containsKey("out/_SUCCESS")) {
            assertThat(now).as(story).isIn(old, fresh(0));
        } else if (!staging.isSingleFile()) {
            assertThat(Stream.of(old, fresh(0)))
                    .as(story)
                    .anyMatch(whole -> now.entrySet().containsAll(withoutMarker(whole).entrySet()));
        } else if (!now.equals(old) && !now.equals(fresh(0))) {
            assertThat(files().values())
                    .as(story)
                    .containsAll(old.values())
                    .containsAll(fresh(0).values());
        }
    }

    private boolean isWhole(Map<String, String> parts) {
        return parts.equals(withoutMarker(old)) || parts.equals(withoutMarker(fresh(0)));
    }

    private static Map<String, String> withoutMarker(Map<String, String> files) {
        Map<String, String> parts = new HashMap<>(files);
        parts.remove("out/_SUCCESS");
        return parts;
    }

    private void start(String name, boolean replaces) throws IOException {
        calm();
        FileUtils.cleanDirectory(folder.toFile());
        staging = new Staging(DataFile.locate("store://" + folder.resolve(name)), "run", replaces);
        attempts = 0;
        old = Map.of();
        if (replaces) {
            old =
                    staging.isSingleFile()
                            ? Map.of(name, "n\n7\n88\n999\n")
                            : Map.of(
                                    "out/a.csv",
                                    "n\n7\n",
                                    "out/z.csv",
                                    "n\n8\n",
                                    "out/_SUCCESS",
                                    "");
        }
        for (Map.Entry<String, String> file : old.entrySet()) {
            Files.createDirectories(folder.resolve(file.getKey()).getParent());
            Files.writeString(folder.resolve(file.getKey()), file.getValue());
        }
        staging.create(staging.partName(0, 9, ".csv")).close();
    }

    private SortedMap<String, Long> writeParts() throws IOException {
        SortedMap<String, Long> sizes = new TreeMap<>();
        for (String text : PARTS) {
            String name = staging.partName(sizes.size(), attempts, ".csv");
            try (OutputStream part = staging.create(name)) {
                part.write(text.getBytes(StandardCharsets.UTF_8));
            }
            sizes.put(name, (long) text.length());
        }
        attempts++;
        return sizes;
    }

    private Map<String, String> fresh(int attempt) {
        if (staging.isSingleFile()) {
            return Map.of("out.csv", "n\n1\n22\n333\n");
        }
        Map<String, String> files = new HashMap<>(Map.of("out/_SUCCESS", ""));
        for (int task = 0; task < PARTS.size(); task++) {
            files.put("out/" + staging.partName(task, attempt, ".csv"), PARTS.get(task));
        }
        return files;
    }

    private Map<String, String> output() {
        Map<String, String> files = files();
        files.keySet().removeIf(name -> !name.startsWith("out"));
        return files;
    }

    private Map<String, String> files() {
        try (Stream<Path> paths = Files.walk(folder)) {
            Map<String, String> files = new HashMap<>();
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                files.put(folder.relativize(file).toString(), Files.readString(file));
            }
            return files;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
