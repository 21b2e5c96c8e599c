package io.flinkmpc.benchmarks.runs;

import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Results as one JSON object a line. Each is saved as it comes, so a run can be interrupted. */
public record ResultsFile<T>(Path file, Class<T> type) {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** All results; none if there is no file yet. */
    public List<T> read() throws IOException {
        if (!Files.exists(file)) {
            return List.of();
        }
        try (MappingIterator<T> results = JSON.readerFor(type).readValues(file.toFile())) {
            return results.readAll();
        }
    }

    /** Adds a result and, in the same step, drops those that it replaces. */
    public void add(T result, Predicate<T> replaced) throws IOException {
        List<String> lines = new ArrayList<>();
        for (T kept : read()) {
            if (!replaced.test(kept)) {
                lines.add(JSON.writeValueAsString(kept));
            }
        }
        lines.add(JSON.writeValueAsString(result));
        Files.createDirectories(file.toAbsolutePath().getParent());
        Path unfinished = Files.write(file.resolveSibling(file.getFileName() + ".part"), lines);
        Files.move(unfinished, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
