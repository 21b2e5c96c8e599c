package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.Partition;
import io.flinkmpc.cli.input.PartitionedInput;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableReader;
import io.flinkmpc.cli.parquet.ParquetInput;
import io.flinkmpc.cli.text.TextOptions;
import io.flinkmpc.cli.text.TextTable;
import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Predicate;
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
     * @param location a file, a folder, a glob, a URI, or {@code -} for standard input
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
    public InputTable inspect(String name, Demand demand, int workers) {
        return inspect(name, open(name, demand), partition -> true, demand, workers);
    }

    @Override
    public List<InputTable> inspect(
            Map<String, Demand> demands, int workers, Consumer<List<InputTable>> trial) {
        Map<String, PartitionedInput> filtered = new LinkedHashMap<>();
        Map<String, InputTable> tables = new LinkedHashMap<>();
        demands.forEach(
                (name, demand) -> {
                    PartitionedInput input = open(name, demand);
                    if (input.mayBeFiltered()) {
                        filtered.put(name, input);
                    } else {
                        tables.put(name, inspect(name, input, partition -> true, demand, workers));
                    }
                });
        Map<String, Set<Partition>> read =
                filtered.isEmpty() ? Map.of() : tryOut(filtered, tables, trial);
        filtered.forEach(
                (name, input) -> {
                    Set<Partition> wanted = read.get(name);
                    Demand demand = Objects.requireNonNull(demands.get(name));
                    tables.put(
                            name,
                            inspect(
                                    name,
                                    input,
                                    each -> wanted == null || wanted.contains(each),
                                    demand,
                                    workers));
                });
        return demands.keySet().stream().map(tables::get).toList();
    }

    /** The partitions that a plan reads of each input. An input that is not named is read whole. */
    private static Map<String, Set<Partition>> tryOut(
            Map<String, PartitionedInput> filtered,
            Map<String, InputTable> others,
            Consumer<List<InputTable>> trial) {
        Map<String, Set<Partition>> read = new HashMap<>();
        List<InputTable> tables = new ArrayList<>(others.values());
        try {
            for (Map.Entry<String, PartitionedInput> input : filtered.entrySet()) {
                tables.add(
                        input.getValue()
                                .standIn(
                                        some ->
                                                read.computeIfAbsent(
                                                                input.getKey(),
                                                                name -> new HashSet<>())
                                                        .addAll(some)));
            }
            trial.accept(tables);
            return read;
        } catch (IOException | RuntimeException e) {
            // The first rows may suggest the wrong types. A true fault comes again with the right
            // ones.
            return Map.of();
        }
    }

    private PartitionedInput open(String name, Demand demand) {
        Source source = source(name);
        try {
            Listing listing = Listing.of(rereadable(source.location()));
            List<DataFile> files = listing.files();
            TableReader reader =
                    isParquet(files)
                            ? new ParquetInput(name, files)
                            : new TextTable(files, source.options());
            return new PartitionedInput(name, listing, reader, source.options().types(), demand);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private static boolean isParquet(List<DataFile> files) throws IOException {
        List<DataFile> filled = files.stream().filter(file -> file.length() > 0).toList();
        return !filled.isEmpty()
                && (ParquetInput.isParquet(filled.get(0))
                        || (filled.size() > 1
                                && ParquetInput.isParquet(filled.get(filled.size() - 1))));
    }

    private InputTable inspect(
            String name,
            PartitionedInput input,
            Predicate<Partition> wanted,
            Demand demand,
            int workers) {
        InputTable table;
        try {
            table = input.inspect(wanted, workers);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
        long all = input.files(partition -> true);
        long read = input.files(wanted);
        String files =
                read == all ? " (" + all + " files)" : " (" + read + " of " + all + " files)";
        notes.accept(
                String.format(
                        Locale.ROOT,
                        "%s: %s%s: %s; %s%,d %s%s",
                        name,
                        source(name).location(),
                        read == 1 && all == 1 ? "" : files,
                        table.notes().get(0),
                        table.counted() ? "" : "about ",
                        table.rows(),
                        table.rows() == 1 ? "row" : "rows",
                        describe(table.columns(), demand.needed(table.names()))));
        table.notes().stream().skip(1).forEach(note -> notes.accept("  " + note));
        return table;
    }

    private Source source(String name) {
        return Objects.requireNonNull(sources.get(name));
    }

    private QueryException unreadable(String name, IOException cause) {
        return new QueryException(
                "Cannot read " + source(name).location() + ": " + cause.getMessage(), cause);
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

    private static String describe(List<TableColumn> columns, BitSet needed) {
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
