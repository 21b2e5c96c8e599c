package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Column;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.parquet.ParquetInput;
import io.flinkmpc.cli.text.TextInput;
import io.flinkmpc.cli.text.TextOptions;
import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.apache.flink.core.fs.Path;

/** The inputs that the command line names. It tells the user what each was taken to be. */
public final class FileInputs implements Inputs {
    private static final int COLUMNS_SHOWN = 20;

    private final Map<String, Source> sources;
    private final Optional<java.nio.file.Path> scratch;
    private final Consumer<String> notes;
    private final Map<String, Path> copies = new HashMap<>();

    /**
     * One input as the user gave it.
     *
     * @param location a file, a folder, a URI, or {@code -} for standard input
     */
    public record Source(String location, TextOptions options) {}

    /**
     * Takes the inputs by name.
     *
     * @param scratch a folder that the tasks can read, for copies of pipes
     */
    public FileInputs(
            Map<String, Source> sources,
            Optional<java.nio.file.Path> scratch,
            Consumer<String> notes) {
        this.sources = sources;
        this.scratch = scratch;
        this.notes = notes;
    }

    @Override
    public List<String> names() {
        return List.copyOf(sources.keySet());
    }

    @Override
    public InputTable inspect(String name, Demand demand, int workers) throws IOException {
        Source source = Objects.requireNonNull(sources.get(name));
        List<DataFile> files;
        InputTable table;
        try {
            files = DataFile.list(rereadable(source.location()));
            table =
                    ParquetInput.isParquet(files.get(0))
                            ? new ParquetInput(name, files)
                                    .inspect(
                                            file -> true, source.options().types(), demand, workers)
                            : TextInput.inspect(files, source.options(), demand, workers);
        } catch (IOException e) {
            throw new QueryException("Cannot read " + source.location() + ": " + e.getMessage(), e);
        }
        notes.accept(
                String.format(
                        Locale.ROOT,
                        "%s: %s%s: %s; %,d %s%s",
                        name,
                        source.location(),
                        files.size() == 1 ? "" : " (" + files.size() + " files)",
                        table.notes().get(0),
                        table.rows(),
                        table.rows() == 1 ? "row" : "rows",
                        describe(table.columns(), demand.needed(table.names()))));
        table.notes().stream().skip(1).forEach(note -> notes.accept("  " + note));
        return table;
    }

    /** Inputs are read twice, so a pipe is copied to a file first. */
    private Path rereadable(String location) throws IOException {
        File local = new File(location);
        boolean standardInput = location.equals("-");
        if (!standardInput && (!local.exists() || local.isFile() || local.isDirectory())) {
            return DataFile.locate(location);
        }
        if (scratch.isEmpty()) {
            throw new QueryException(location + " is a pipe, which only run can read, embedded");
        }
        if (!copies.containsKey(location)) {
            java.nio.file.Path copy = Files.createTempFile(scratch.get(), "pipe-", "");
            try (InputStream pipe = standardInput ? System.in : new FileInputStream(local)) {
                Files.copy(pipe, copy, StandardCopyOption.REPLACE_EXISTING);
            }
            copies.put(location, DataFile.locate(copy.toString()));
        }
        return copies.get(location);
    }

    private static String describe(List<Column> columns, BitSet needed) {
        StringJoiner text = new StringJoiner(", ", "; ", "").setEmptyValue("");
        needed.stream()
                .limit(COLUMNS_SHOWN)
                .mapToObj(columns::get)
                .forEach(
                        column ->
                                text.add(
                                        column.name()
                                                + " "
                                                + (column.adaptable() ? "empty" : column.type())));
        int shown = Math.min(COLUMNS_SHOWN, needed.cardinality());
        if (shown > 0 && shown < columns.size()) {
            text.add((columns.size() - shown) + " more");
        }
        return text.toString();
    }
}
