package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * An input that has been inspected and is ready to be read.
 *
 * @param name the relation or table
 * @param columns only those that the query needs have a type of their own
 * @param splits all rows, cut in a way that depends on the files and p alone
 * @param rows how many there are
 * @param counted false if the rows were not read through, so that their number is an estimate
 * @param notes what the files were taken to be, then anything that the user should check
 * @param partitioning which of the columns come from the names of folders
 */
public record InputTable(
        String name,
        List<TableColumn> columns,
        List<TableSplit> splits,
        long rows,
        boolean counted,
        List<String> notes,
        Partitioning partitioning) {
    public InputTable {
        columns = List.copyOf(columns);
        splits = List.copyOf(splits);
        notes = List.copyOf(notes);
    }

    /** An input without {@code key=value} folders. */
    public InputTable(
            String name,
            List<TableColumn> columns,
            List<TableSplit> splits,
            long rows,
            boolean counted,
            List<String> notes) {
        this(name, columns, splits, rows, counted, notes, Partitioning.NONE);
    }

    /** An input whose rows have been counted. */
    public InputTable(
            String name,
            List<TableColumn> columns,
            List<TableSplit> splits,
            long rows,
            List<String> notes) {
        this(name, columns, splits, rows, true, notes);
    }

    /** This input with other column types. */
    public InputTable with(List<TableColumn> others) {
        return new InputTable(name, others, splits, rows, counted, notes, partitioning);
    }

    /** The partitions that hold its rows. */
    public List<Partition> partitions() {
        return splits.stream().flatMap(split -> partitionOf(split).stream()).distinct().toList();
    }

    /** The rows of some partitions, whose number is estimated from their share of the splits. */
    public InputTable within(Predicate<Partition> wanted) {
        List<TableSplit> kept =
                splits.stream()
                        .filter(split -> partitionOf(split).map(wanted::test).orElse(true))
                        .toList();
        if (kept.size() == splits.size()) {
            return this;
        }
        long share = Math.round((double) rows * kept.size() / splits.size());
        return new InputTable(name, columns, kept, share, false, notes, partitioning);
    }

    private static Optional<Partition> partitionOf(TableSplit split) {
        return split instanceof PartitionSplit own
                ? Optional.of(own.partition())
                : Optional.empty();
    }

    /** Tells whoever made this table that its partitions are going to be read. */
    public void announceRead() {
        partitioning.onRead().accept(partitions());
    }

    /** The same rows with each column a second time, as text: column n + i spells column i. */
    public InputTable spelled() {
        List<TableColumn> both = new ArrayList<>(columns);
        Set<String> taken = new HashSet<>(names());
        for (TableColumn column : columns) {
            String twin = column.name() + "$text";
            while (!taken.add(twin)) {
                twin += "$";
            }
            both.add(new TableColumn(twin, ColumnType.STRING, false, 0));
        }
        return with(both);
    }

    /** The names of the columns. */
    public List<String> names() {
        return columns.stream().map(TableColumn::name).toList();
    }

    /** The types of the columns. */
    public List<ColumnType> types() {
        return columns.stream().map(TableColumn::type).toList();
    }

    /** Adds a source of at most {@code workers} tasks, whose records stand for the splits. */
    public MpcInput<Integer> addTo(StreamExecutionEnvironment environment, int workers) {
        announceRead();
        DataStream<Integer> numbers =
                environment
                        .fromSource(
                                new SplitNumbers(splits.size()),
                                WatermarkStrategy.noWatermarks(),
                                name,
                                Types.INT)
                        .setParallelism(Math.max(1, Math.min(workers, splits.size())));
        List<TableSplit> all = splits;
        List<ColumnType> types = types();
        return MpcInput.of(
                numbers, names(), types, (number, sink) -> all.get(number).read(types, sink));
    }
}
