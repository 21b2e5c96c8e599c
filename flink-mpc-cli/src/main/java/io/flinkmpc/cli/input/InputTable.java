package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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
 */
public record InputTable(
        String name,
        List<Column> columns,
        List<Split> splits,
        long rows,
        boolean counted,
        List<String> notes) {
    public InputTable {
        columns = List.copyOf(columns);
        splits = List.copyOf(splits);
        notes = List.copyOf(notes);
    }

    /** An input whose rows have been counted. */
    public InputTable(
            String name, List<Column> columns, List<Split> splits, long rows, List<String> notes) {
        this(name, columns, splits, rows, true, notes);
    }

    /** This input with other column types. */
    public InputTable with(List<Column> others) {
        return new InputTable(name, others, splits, rows, counted, notes);
    }

    /** The same rows with each column a second time, as text: column n + i spells column i. */
    public InputTable spelled() {
        List<Column> both = new ArrayList<>(columns);
        Set<String> taken = new HashSet<>(names());
        for (Column column : columns) {
            String twin = column.name() + "$text";
            while (!taken.add(twin)) {
                twin += "$";
            }
            both.add(new Column(twin, ColumnType.STRING, false, 0));
        }
        return with(both);
    }

    /** The names of the columns. */
    public List<String> names() {
        return columns.stream().map(Column::name).toList();
    }

    /** The types of the columns. */
    public List<ColumnType> types() {
        return columns.stream().map(Column::type).toList();
    }

    /** Adds a source of at most {@code workers} tasks, whose records stand for the splits. */
    public MpcInput<Integer> addTo(StreamExecutionEnvironment environment, int workers) {
        DataStream<Integer> numbers =
                environment
                        .fromSource(
                                new SplitNumbers(splits.size()),
                                WatermarkStrategy.noWatermarks(),
                                name,
                                Types.INT)
                        .setParallelism(Math.max(1, Math.min(workers, splits.size())));
        List<Split> all = splits;
        List<ColumnType> types = types();
        return MpcInput.of(
                numbers, names(), types, (number, sink) -> all.get(number).read(types, sink));
    }
}
