package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An input with the columns of its files, and then those of any {@code key=value} folders. A key
 * that the files hold themselves is theirs, and a rule with the files' own arity gets no more.
 */
public final class PartitionedInput {
    private final String name;
    private final TableReader reader;
    private final Demand demand;
    private final Map<DataFile, Partition> partitions = new LinkedHashMap<>();
    private final List<TableColumn> folderColumns = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private Demand ofFiles;
    private String typesOfFiles;
    private int stored;

    /**
     * Looks at the names of the folders and, if they have keys, at those of the files' columns.
     *
     * @param types the value of {@code --types}
     */
    public PartitionedInput(
            String name, Listing listing, TableReader reader, String types, Demand demand)
            throws IOException {
        this.name = name;
        this.reader = reader;
        this.demand = demand;
        this.ofFiles = demand;
        this.typesOfFiles = types;
        listing.files()
                .forEach(file -> partitions.put(file, Partition.of(listing.foldersOf(file))));
        List<String> keys = new ArrayList<>();
        partitions.values().stream()
                .flatMap(partition -> partition.values().keySet().stream())
                .filter(key -> keys.stream().noneMatch(key::equalsIgnoreCase))
                .forEachOrdered(keys::add);
        if (!keys.isEmpty()) {
            addFolderColumns(keys, types);
        }
    }

    private void addFolderColumns(List<String> all, String types) throws IOException {
        List<String> own = storedNames();
        List<String> keys =
                all.stream().filter(key -> own.stream().noneMatch(key::equalsIgnoreCase)).toList();
        boolean leftOut = demand.arity() == own.size();
        if (!leftOut && demand.arity() > keys.size()) {
            ofFiles =
                    new Demand(
                            demand.arity() - keys.size(),
                            demand.words(),
                            demand.needs(),
                            demand.keys());
        }
        List<String> names = ofFiles.equals(demand) ? own : storedNames();
        stored = names.size();
        Map<Integer, ColumnType> declared =
                DeclaredTypes.parse(types, Stream.concat(names.stream(), keys.stream()).toList());
        typesOfFiles = DeclaredTypes.spell(declared, stored);
        for (String key : keys) {
            if (leftOut) {
                notes.add(
                        "The folders of %s give a column %s, which a further term would read"
                                .formatted(name, key));
                continue;
            }
            List<String> values =
                    partitions.values().stream()
                            .map(each -> each.get(key))
                            .filter(Objects::nonNull)
                            .distinct()
                            .toList();
            int index = stored + folderColumns.size();
            TableColumn column = PartitionValues.column(key, values, declared.get(index));
            folderColumns.add(column);
            if (!column.declared() && column.type().isNumeric() && demand.keys().test(index, key)) {
                PartitionValues.twoSpellings(values)
                        .ifPresent(
                                both -> notes.add(DeclaredTypes.onTwoSpellings(name, key, both)));
            }
            if (!partitions.values().stream().allMatch(partition -> partition.has(key))) {
                notes.add(
                        "Column %2$s of %1$s is NULL for the files in no folder %2$s=..."
                                .formatted(name, key));
            }
        }
    }

    private List<String> storedNames() throws IOException {
        Demand none = new Demand(ofFiles.arity(), ofFiles.words(), (index, column) -> false);
        return reader.sketch("", none).stream().map(TableColumn::name).toList();
    }

    /** Whether the query reads a column of the folders, and so may filter by it. */
    public boolean mayBeFiltered() {
        return IntStream.range(0, folderColumns.size())
                .anyMatch(key -> demand.needs().test(stored + key, folderColumns.get(key).name()));
    }

    /**
     * A table to plan with before the files are read, which has one row of NULLs in each partition.
     *
     * @param onRead told of the partitions that such a plan would read
     */
    public InputTable standIn(Consumer<List<Partition>> onRead) throws IOException {
        List<TableColumn> columns = reader.sketch(typesOfFiles, ofFiles);
        TableSplit nulls =
                (types, sink) -> {
                    IntStream.range(0, types.size()).filter(sink::needs).forEach(sink::setNull);
                    sink.endTuple();
                };
        List<TableSplit> splits =
                partitions.values().stream()
                        .distinct()
                        .<TableSplit>map(
                                partition ->
                                        new PartitionSplit(
                                                nulls, columns.size(), keys(), partition))
                        .toList();
        return extend(
                new InputTable(name, columns, List.of(), splits.size(), false, List.of()),
                splits,
                onRead);
    }

    /** The table of the partitions that are wanted. */
    public InputTable inspect(Predicate<Partition> wanted, int workers) throws IOException {
        InputTable files =
                reader.inspect(
                        file -> wanted.test(partitionOf(file)), typesOfFiles, ofFiles, workers);
        List<TableSplit> splits = new ArrayList<>();
        for (TableSplit split : files.splits()) {
            Partition partition = partitionOf(((FileSplit) split).source());
            splits.add(
                    folderColumns.isEmpty()
                            ? split
                            : new PartitionSplit(split, files.columns().size(), keys(), partition));
        }
        return extend(files, splits, read -> {});
    }

    /** The number of files in the partitions that are wanted. */
    public long files(Predicate<Partition> wanted) {
        return partitions.values().stream().filter(wanted).count();
    }

    private InputTable extend(
            InputTable files, List<TableSplit> splits, Consumer<List<Partition>> onRead) {
        return new InputTable(
                name,
                Stream.concat(files.columns().stream(), folderColumns.stream()).toList(),
                splits,
                files.rows(),
                files.counted(),
                Stream.concat(files.notes().stream(), notes.stream()).toList(),
                new Partitioning(files.columns().size(), keys(), onRead));
    }

    private Partition partitionOf(DataFile file) {
        return Objects.requireNonNull(partitions.get(file));
    }

    private List<String> keys() {
        return folderColumns.stream().map(TableColumn::name).toList();
    }
}
