package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Partition;
import io.flinkmpc.cli.input.PartitionValues;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.output.ValueText;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.ColumnType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/** Narrows an input to the partitions that a rule's constants or Flink's planner leave. */
record PartitionFilter(InputTable table) {
    /** The types whose text Flink's planner reads back exactly. */
    private static final Set<ColumnType> PRUNABLE =
            Set.of(ColumnType.BIGINT, ColumnType.STRING, ColumnType.DATE, ColumnType.BOOLEAN);

    /** The columns by which SQL can skip partitions. */
    List<String> keys() {
        return prunable().stream().map(TableColumn::name).toList();
    }

    /** The partitions, as Flink's planner takes them. */
    List<Map<String, String>> list() {
        return table.partitions().stream().map(this::describe).distinct().toList();
    }

    InputTable keep(List<Map<String, String>> remaining) {
        Set<Map<String, String>> kept = new HashSet<>(remaining);
        return table.within(partition -> kept.contains(describe(partition)));
    }

    /** Keeps the partitions in which some of the atoms may find rows. */
    InputTable keepFor(List<Atom> atoms) {
        return table.within(partition -> atoms.stream().anyMatch(atom -> admits(atom, partition)));
    }

    private IntStream folderColumns() {
        int first = table.partitioning().first();
        return IntStream.range(first, first + table.partitioning().keys().size());
    }

    private List<TableColumn> prunable() {
        return folderColumns()
                .mapToObj(table.columns()::get)
                .filter(column -> PRUNABLE.contains(column.type()))
                .toList();
    }

    private Map<String, String> describe(Partition partition) {
        Map<String, String> values = new HashMap<>();
        for (TableColumn column : prunable()) {
            Optional<Object> value =
                    PartitionValues.parse(partition.get(column.name()), column.type());
            values.put(column.name(), value.map(ValueText::of).orElse(null));
        }
        return values;
    }

    private boolean admits(Atom atom, Partition partition) {
        return folderColumns()
                .allMatch(
                        index -> {
                            TableColumn column = table.columns().get(index);
                            return !(atom.terms().get(index) instanceof Term.Constant constant)
                                    || mayEqual(
                                            ValueText.of(constant.value()),
                                            partition.get(column.name()),
                                            column.type());
                        });
    }

    /** The column may yet turn to text, so both its spelling and its value must differ. */
    private static boolean mayEqual(String constant, @Nullable String value, ColumnType type) {
        Optional<Object> typed = PartitionValues.parse(constant, type);
        return value != null
                && (constant.equals(value)
                        || typed.isEmpty()
                        || typed.equals(PartitionValues.parse(value, type)));
    }
}
