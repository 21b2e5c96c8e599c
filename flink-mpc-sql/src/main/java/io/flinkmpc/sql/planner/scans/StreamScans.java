package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.sql.planner.trees.Printer;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.planner.plan.schema.DataStreamTable;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;
import org.apache.flink.table.planner.plan.stats.FlinkStatistic;

/** Puts streams of {@code RowData} into trees, as scans that add no operator to the job. */
@Internal
public final class StreamScans {
    /** Flink takes two scans of the same name for the same rows. */
    private static final AtomicLong SCANS = new AtomicLong();

    private static final String CATALOG = "flink-mpc";

    private StreamScans() {}

    /** A scan for the tree that {@code relative} is part of. Flink's EXPLAIN shows the label. */
    public static RelNode of(
            RelNode relative, String label, DataStream<RowData> rows, RelDataType type) {
        return scan(relative, label, rows, type, FlinkStatistic.UNKNOWN());
    }

    /** The same, and lets Flink's optimiser know that there is one row. */
    public static RelNode ofOneRow(
            RelNode relative, String label, DataStream<RowData> row, RelDataType type) {
        return scan(
                relative,
                label,
                row,
                type,
                FlinkStatistic.builder().tableStats(new TableStats(1)).build());
    }

    /** Some columns of a table, with the statistics by which Flink would plan for the table. */
    static RelNode inPlaceOf(TableScan scan, DataStream<RowData> rows, RelDataType type) {
        TableSourceTable table = (TableSourceTable) scan.getTable();
        Set<Set<String>> keys =
                new HashSet<>(
                        Objects.requireNonNullElse(table.getStatistic().getUniqueKeys(), Set.of()));
        keys.removeIf(key -> !type.getFieldNames().containsAll(key));
        FlinkStatistic known =
                FlinkStatistic.builder()
                        .tableStats(TreeStatistics.stored(scan, table))
                        .uniqueKeys(keys.isEmpty() ? null : keys)
                        .build();
        return scan(scan, Printer.nameOf(scan), rows, type, known);
    }

    /** The stream behind a node, if it is one of these scans. */
    static Optional<DataStream<RowData>> streamOf(RelNode node) {
        if (node.getTable() instanceof DataStreamTable<?> table
                && table.getQualifiedName().get(0).equals(CATALOG)) {
            @SuppressWarnings("unchecked")
            DataStream<RowData> rows = (DataStream<RowData>) table.dataStream();
            return Optional.of(rows);
        }
        return Optional.empty();
    }

    private static RelNode scan(
            RelNode relative,
            String label,
            DataStream<RowData> rows,
            RelDataType type,
            FlinkStatistic statistic) {
        DataStreamTable<RowData> table =
                new DataStreamTable<>(
                        null,
                        List.of(CATALOG, Long.toString(SCANS.incrementAndGet()), label),
                        type,
                        rows,
                        IntStream.range(0, type.getFieldCount()).toArray(),
                        type.getFieldNames().toArray(String[]::new),
                        statistic,
                        scala.Option.empty());
        return LogicalTableScan.create(relative.getCluster(), table, List.of());
    }
}
