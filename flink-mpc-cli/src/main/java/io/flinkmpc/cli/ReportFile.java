package io.flinkmpc.cli;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.FileSystems;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import org.apache.flink.core.fs.FileSystem.WriteMode;
import org.apache.flink.core.fs.Path;
import picocli.CommandLine.Option;

/** The file of {@code --report}, if one is asked for. */
final class ReportFile {
    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Write the load report as .json or as .html.")
    @Nullable
    private String file;

    boolean isWanted() {
        return file != null;
    }

    /** Refuses a report that could not be written, before the job has cost anything. */
    void check(boolean attached) throws IOException {
        if (file == null) {
            return;
        }
        if (!file.toLowerCase(Locale.ROOT).matches(".*\\.(json|html?)")) {
            throw new QueryException("--report takes a .json or .html file, not '" + file + "'");
        }
        if (!attached) {
            throw new QueryException(
                    "Nobody waits for a detached job's report. Leave out -d, or set"
                            + " execution.attached to true");
        }
        Path path = DataFile.locate(file);
        if (FileSystems.of(path).exists(path) && path.getFileSystem().getFileStatus(path).isDir()) {
            throw new QueryException("--report takes a file, and " + file + " is a folder");
        }
    }

    void write(Supplier<String> json, Supplier<String> html) throws IOException {
        if (file == null) {
            return;
        }
        String text = (file.toLowerCase(Locale.ROOT).endsWith(".json") ? json : html).get();
        Path path = DataFile.locate(file);
        try (OutputStream out = path.getFileSystem().create(path, WriteMode.OVERWRITE)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new IOException("Cannot write the report " + file + ": " + e.getMessage(), e);
        }
    }
}
