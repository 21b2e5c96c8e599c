package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.ColumnSelection;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.profile.InputProfile;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.sql.bridge.ProfiledSource;
import io.flinkmpc.sql.rows.RowDataSink;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsPartitionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsProjectionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.RowType;

/** An input as a source of Flink SQL, which parses only the columns that the plan keeps. */
final class FileTableSource
        implements ProfiledSource,
                ScanTableSource,
                SupportsPartitionPushDown,
                SupportsProjectionPushDown,
                SupportsStatisticReport {
    private final int workers;
    private InputTable table;
    private DataType rowType;
    private int[] kept;

    FileTableSource(InputTable table, int workers, DataType rowType) {
        this.table = table;
        this.workers = workers;
        this.rowType = rowType;
        this.kept = IntStream.range(0, table.columns().size()).toArray();
    }

    @Override
    public void applyProjection(int[][] paths, DataType producedType) {
        kept = Arrays.stream(paths).mapToInt(path -> path[0]).toArray();
        rowType = producedType;
    }

    @Override
    public Optional<List<Map<String, String>>> listPartitions() {
        // Flink drops the scan if it wants none of them, and that too must be heard of.
        table.within(partition -> false).announceRead();
        return Optional.of(new PartitionFilter(table).list());
    }

    @Override
    public void applyPartitions(List<Map<String, String>> remaining) {
        table = new PartitionFilter(table).keep(remaining);
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        InputTable read = table;
        int[] columns = kept;
        return RowDataSink.providerOf(
                environment -> ColumnSelection.of(read.addTo(environment, workers), columns),
                (RowType) rowType.getLogicalType());
    }

    @Override
    public TableStatistics statistics(BitSet keys) {
        BitSet inFile = new BitSet();
        keys.stream().forEach(key -> inFile.set(kept[key]));
        TableStatistics whole = InputProfile.of(table, inFile, workers);
        Map<Integer, TableStatistics.Values> columns = new HashMap<>();
        for (int column = 0; column < kept.length; column++) {
            columns.put(column, Objects.requireNonNull(whole.columns().get(kept[column])));
        }
        return new TableStatistics(whole.rows(), whole.kept(), columns, List.of());
    }

    @Override
    public TableStats reportStatistics() {
        return new TableStats(table.rows());
    }

    @Override
    public boolean supportsNestedProjection() {
        return false;
    }

    @Override
    public ChangelogMode getChangelogMode() {
        return ChangelogMode.insertOnly();
    }

    @Override
    public DynamicTableSource copy() {
        FileTableSource copy = new FileTableSource(table, workers, rowType);
        copy.kept = kept;
        return copy;
    }

    @Override
    public String asSummaryString() {
        return table.name();
    }
}
