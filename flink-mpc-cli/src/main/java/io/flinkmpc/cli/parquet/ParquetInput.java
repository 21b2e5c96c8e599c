package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableReader;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.parquet.Footer.RowGroup;
import io.flinkmpc.cli.parquet.StoredValues.Interval;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Inspects Parquet files as one table, from their footers. The footers of files that a query skips
 * count too, where they can be read, so that a filter does not change a table's columns.
 */
public final class ParquetInput implements TableReader {
    private static final byte[] MARK = "PAR1".getBytes(StandardCharsets.US_ASCII);
    private static final String STORED_AS_BYTES =
            " is stored as bytes. If it is text, say --types ";

    private final String name;
    private final List<DataFile> files;
    private final Map<DataFile, Footer> footers = new ConcurrentHashMap<>();

    /** Takes the files of an input. Those of no bytes, which Hive leaves, hold no rows. */
    public ParquetInput(String name, List<DataFile> files) {
        this.name = name;
        this.files = files.stream().filter(file -> file.length() > 0).toList();
    }

    /** Whether a file starts and ends as Parquet does. */
    public static boolean isParquet(DataFile file) throws IOException {
        return file.length() > 2L * MARK.length
                && Arrays.equals(file.bytes(0, MARK.length), MARK)
                && Arrays.equals(file.bytes(file.length() - MARK.length, MARK.length), MARK);
    }

    @Override
    public List<TableColumn> sketch(String types, Demand demand) {
        return inspect(file -> false, types, demand, 1).columns();
    }

    @Override
    public InputTable inspect(
            Predicate<DataFile> wanted, String types, Demand demand, int workers) {
        List<Footer> all =
                files.parallelStream()
                        .flatMap(file -> footer(file, wanted.test(file)).stream())
                        .toList();
        MergedSchema schema = new MergedSchema(name);
        for (Footer footer : all.isEmpty() ? List.of(Footer.of(files.get(0))) : all) {
            schema.add(footer, wanted.test(footer.file()));
        }
        List<Footer> read = all.stream().filter(footer -> wanted.test(footer.file())).toList();
        Map<Integer, ColumnType> declared = DeclaredTypes.parse(types, schema.names());
        BitSet needed = demand.needed(schema.names());
        List<TableColumn> columns = new ArrayList<>();
        List<String> notes = new ArrayList<>(List.of("Parquet"));
        for (int index = 0; index < schema.names().size(); index++) {
            columns.add(schema.column(index, declared.get(index), needed.get(index)));
            if (needed.get(index)) {
                remark(schema, index, columns.get(index), read.size(), notes);
            }
        }
        long splitSize =
                read.stream().mapToLong(each -> each.file().length()).sum() / (4L * workers);
        List<TableSplit> splits = new ArrayList<>();
        read.forEach(footer -> cut(footer, schema.fieldsOf(footer), splitSize, splits));
        long rows =
                read.stream()
                        .flatMap(each -> each.groups().stream())
                        .mapToLong(RowGroup::rows)
                        .sum();
        return new InputTable(name, columns, splits, rows, notes);
    }

    private Optional<Footer> footer(DataFile file, boolean required) {
        try {
            return Optional.of(footers.computeIfAbsent(file, Footer::of));
        } catch (QueryException e) {
            if (required) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private void remark(
            MergedSchema schema, int index, TableColumn column, int read, List<String> notes) {
        String subject = "Column " + column.name() + " of " + name;
        long missing = read - schema.filesWith(index);
        if (missing > 0) {
            notes.add(
                    subject + " is NULL in the " + missing + " of " + read + " files that lack it");
        }
        if (schema.hasInfinity(index) && !column.type().equals(ColumnType.STRING)) {
            notes.add(
                    subject
                            + " has infinite values. They compare and print as such, but SQL's functions take them for far-off days");
        }
        if (column.type().equals(ColumnType.BYTES)) {
            notes.add(subject + STORED_AS_BYTES + name + "=" + column.name() + ":text");
        } else if (schema.isInterval(index) && column.type().isNumeric()) {
            notes.add(
                    "%s is an INTERVAL, read as seconds with %s days a month. --types %s=%s:text spells it out"
                            .formatted(subject, Interval.DAYS_A_MONTH, name, column.name()));
        }
    }

    /** Whether a note says how to read bytes as text, which old writers did not mark as such. */
    public static boolean isAdviceOnBytes(String note) {
        return note.contains(STORED_AS_BYTES);
    }

    private static void cut(
            Footer footer, List<Integer> fields, long splitSize, List<TableSplit> splits) {
        List<RowGroup> groups = footer.groups();
        long size = 0;
        for (int first = 0, group = 0; group < groups.size(); group++) {
            size += groups.get(group).bytes();
            if (size >= splitSize || group + 1 == groups.size()) {
                splits.add(new ParquetSplit(footer.file(), first, group + 1, fields));
                first = group + 1;
                size = 0;
            }
        }
    }
}
