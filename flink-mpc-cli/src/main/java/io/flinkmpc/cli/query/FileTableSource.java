package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.ColumnSelection;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.profile.InputProfile;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.sql.bridge.TupleSource;
import io.flinkmpc.sql.rows.RowDataSink;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.ProviderContext;
import org.apache.flink.table.connector.source.DataStreamScanProvider;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsPartitionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsProjectionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.RowType;

/** An input as a source of Flink SQL, which parses only the columns that the plan keeps. */
final class FileTableSource
        implements TupleSource,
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
        return Optional.of(new PartitionFilter(table).list());
    }

    @Override
    public void applyPartitions(List<Map<String, String>> remaining) {
        table = new PartitionFilter(table).keep(remaining);
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        RowType type = (RowType) rowType.getLogicalType();
        int[] columns = kept;
        return new DataStreamScanProvider() {
            @Override
            public DataStream<RowData> produceDataStream(
                    ProviderContext provider, StreamExecutionEnvironment environment) {
                return RowDataSink.rowsOf(read(environment, columns), type);
            }

            @Override
            public boolean isBounded() {
                return true;
            }
        };
    }

    @Override
    public MpcInput<Integer> read(StreamExecutionEnvironment environment, int[] columns) {
        return ColumnSelection.of(table.addTo(environment, workers), columns);
    }

    @Override
    public Optional<TableStatistics> statistics(BitSet keys) {
        return Optional.of(InputProfile.of(table, keys, workers));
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
