package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TupleEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.ProviderContext;
import org.apache.flink.table.connector.source.DataStreamScanProvider;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsProjectionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.types.DataType;

/** An input as a source of Flink SQL, which parses only the columns that the plan keeps. */
final class FileTableSource
        implements ScanTableSource, SupportsProjectionPushDown, SupportsStatisticReport {
    private final InputTable table;
    private final int workers;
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
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        TypeInformation<RowData> type = context.createTypeInformation(rowType);
        int[] columns = kept;
        return new DataStreamScanProvider() {
            @Override
            public DataStream<RowData> produceDataStream(
                    ProviderContext provider, StreamExecutionEnvironment environment) {
                MpcInput<Integer> splits = table.addTo(environment, workers);
                return splits.stream()
                        .flatMap(parser(splits.encoder(), splits.types(), columns), type)
                        .name("parse")
                        .setParallelism(splits.stream().getParallelism());
            }

            @Override
            public boolean isBounded() {
                return true;
            }
        };
    }

    private static FlatMapFunction<Integer, RowData> parser(
            TupleEncoder<Integer> splits, List<ColumnType> types, int[] columns) {
        return (split, rows) -> splits.encode(split, new RowDataSink(types, columns, rows));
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
