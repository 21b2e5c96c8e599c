package io.flinkmpc.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.api.common.io.OutputFormat;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.sink.OutputFormatProvider;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.factories.DynamicTableSinkFactory;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.module.Module;
import org.apache.flink.table.types.logical.RowType;

/**
 * A connector for tables of INTs in memory, which takes all the push-down that a database or a lake
 * takes, and counts what it then gives. Every table of an environment with this module is one.
 */
final class CountedTables implements Module, DynamicTableSourceFactory, DynamicTableSinkFactory {
    private static final Map<String, CountedTables> BY_ID = new ConcurrentHashMap<>();

    private final String id = UUID.randomUUID().toString();
    private final Map<String, List<Integer[]>> rows = new HashMap<>();
    private final Map<String, Reads> reads = new ConcurrentHashMap<>();
    private final Queue<String> written = new ConcurrentLinkedQueue<>();

    /** What the scans of one table have given. */
    record Reads(int scans, int records, int columns) {
        static final Reads NONE = new Reads(0, 0, 0);

        Reads plus(Reads other) {
            return new Reads(scans + other.scans, records + other.records, columns + other.columns);
        }
    }

    CountedTables(TableEnvironment tables) {
        BY_ID.put(id, this);
        tables.loadModule("counted", this);
    }

    /** The rows of a table that has been or will be created. */
    void fill(String table, List<Integer[]> values) {
        rows.put(table, values);
    }

    /** The reads by table, since the last call. */
    Map<String, Reads> takeReads() {
        Map<String, Reads> taken = new TreeMap<>(reads);
        reads.clear();
        return taken;
    }

    /** The rows written since the last call, sorted, each as {@code table[value, ...]}. */
    List<String> takeWritten() {
        List<String> taken = written.stream().sorted().toList();
        written.clear();
        return taken;
    }

    @Override
    public Optional<DynamicTableSourceFactory> getTableSourceFactory() {
        return Optional.of(this);
    }

    @Override
    public Optional<DynamicTableSinkFactory> getTableSinkFactory() {
        return Optional.of(this);
    }

    @Override
    public String factoryIdentifier() {
        return "counted";
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Set.of();
    }

    @Override
    public DynamicTableSource createDynamicTableSource(DynamicTableFactory.Context context) {
        String name = context.getObjectIdentifier().getObjectName();
        return new CountedSource(id, name, context.getCatalogTable(), rows.get(name));
    }

    @Override
    public DynamicTableSink createDynamicTableSink(DynamicTableFactory.Context context) {
        RowType type = (RowType) context.getPhysicalRowDataType().getLogicalType();
        return new Writer(id, context.getObjectIdentifier().getObjectName(), type);
    }

    static void count(String id, String table, Reads one) {
        BY_ID.get(id).reads.merge(table, one, Reads::plus);
    }

    private record Writer(String id, String table, RowType type)
            implements DynamicTableSink, OutputFormat<RowData> {
        @Override
        public ChangelogMode getChangelogMode(ChangelogMode requested) {
            return ChangelogMode.insertOnly();
        }

        @Override
        public SinkRuntimeProvider getSinkRuntimeProvider(DynamicTableSink.Context context) {
            return OutputFormatProvider.of(this);
        }

        @Override
        public DynamicTableSink copy() {
            return this;
        }

        @Override
        public String asSummaryString() {
            return table;
        }

        @Override
        public void configure(Configuration settings) {}

        @Override
        public void open(InitializationContext context) {}

        @Override
        public void writeRecord(RowData row) {
            List<Object> values = new ArrayList<>();
            for (int column = 0; column < row.getArity(); column++) {
                values.add(
                        RowData.createFieldGetter(type.getTypeAt(column), column)
                                .getFieldOrNull(row));
            }
            BY_ID.get(id).written.add(table + values);
        }

        @Override
        public void close() {}
    }
}
