package io.flinkmpc.sql;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.io.GenericInputFormat;
import org.apache.flink.api.common.io.NonParallelInput;
import org.apache.flink.core.io.GenericInputSplit;
import org.apache.flink.table.catalog.ResolvedCatalogTable;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.InputFormatProvider;
import org.apache.flink.table.connector.source.LookupTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsFilterPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsLimitPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsPartitionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsProjectionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.connector.source.lookup.LookupFunctionProvider;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.expressions.CallExpression;
import org.apache.flink.table.expressions.FieldReferenceExpression;
import org.apache.flink.table.expressions.ResolvedExpression;
import org.apache.flink.table.expressions.ValueLiteralExpression;
import org.apache.flink.table.functions.BuiltInFunctionDefinitions;
import org.apache.flink.table.functions.FunctionDefinition;
import org.apache.flink.table.functions.LookupFunction;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.types.DataType;

/** A source of {@link CountedTables}. It evaluates the comparisons of a column with a number. */
final class CountedSource
        implements ScanTableSource,
                LookupTableSource,
                SupportsFilterPushDown,
                SupportsPartitionPushDown,
                SupportsProjectionPushDown,
                SupportsLimitPushDown,
                SupportsStatisticReport {
    private static final Map<FunctionDefinition, IntPredicate> COMPARISONS =
            Map.of(
                    BuiltInFunctionDefinitions.EQUALS, sign -> sign == 0,
                    BuiltInFunctionDefinitions.NOT_EQUALS, sign -> sign != 0,
                    BuiltInFunctionDefinitions.LESS_THAN, sign -> sign < 0,
                    BuiltInFunctionDefinitions.GREATER_THAN, sign -> sign > 0);

    private final String id;
    private final String name;
    private final ResolvedCatalogTable table;
    private final List<String> names;
    private List<Integer[]> rows;
    private int[] columns;

    CountedSource(String id, String name, ResolvedCatalogTable table, List<Integer[]> rows) {
        this.id = id;
        this.name = name;
        this.table = table;
        this.names = table.getResolvedSchema().getColumnNames();
        this.rows = rows;
        this.columns = IntStream.range(0, names.size()).toArray();
    }

    @Override
    public SupportsFilterPushDown.Result applyFilters(List<ResolvedExpression> filters) {
        List<ResolvedExpression> accepted = new ArrayList<>();
        List<ResolvedExpression> remaining = new ArrayList<>();
        for (ResolvedExpression filter : filters) {
            Optional<Predicate<Integer[]>> test = testOf(filter);
            test.ifPresent(holds -> rows = rows.stream().filter(holds).toList());
            (test.isPresent() ? accepted : remaining).add(filter);
        }
        return SupportsFilterPushDown.Result.of(accepted, remaining);
    }

    private Optional<Predicate<Integer[]>> testOf(ResolvedExpression filter) {
        if (!(filter instanceof CallExpression call)) {
            return Optional.empty();
        }
        List<ResolvedExpression> sides = call.getResolvedChildren();
        if (call.getFunctionDefinition() == BuiltInFunctionDefinitions.OR) {
            List<Predicate<Integer[]>> branches =
                    sides.stream().flatMap(side -> testOf(side).stream()).toList();
            return branches.stream()
                    .reduce(Predicate::or)
                    .filter(unused -> branches.size() == sides.size());
        }
        IntPredicate comparison = COMPARISONS.get(call.getFunctionDefinition());
        for (int side = 0; comparison != null && side < 2; side++) {
            if (sides.get(side) instanceof FieldReferenceExpression field
                    && sides.get(1 - side) instanceof ValueLiteralExpression literal) {
                int column = names.indexOf(field.getName());
                int direction = side == 0 ? 1 : -1;
                return literal.getValueAs(Integer.class)
                        .map(
                                value ->
                                        row ->
                                                row[column] != null
                                                        && comparison.test(
                                                                direction
                                                                        * row[column].compareTo(
                                                                                value)));
            }
        }
        return Optional.empty();
    }

    @Override
    public Optional<List<Map<String, String>>> listPartitions() {
        return Optional.of(rows.stream().map(this::partitionOf).distinct().toList());
    }

    @Override
    public void applyPartitions(List<Map<String, String>> remaining) {
        rows = rows.stream().filter(row -> remaining.contains(partitionOf(row))).toList();
    }

    private Map<String, String> partitionOf(Integer[] row) {
        return table.getPartitionKeys().stream()
                .collect(Collectors.toMap(key -> key, key -> row[names.indexOf(key)].toString()));
    }

    @Override
    public boolean supportsNestedProjection() {
        return false;
    }

    @Override
    public void applyProjection(int[][] paths, DataType type) {
        columns = Stream.of(paths).mapToInt(path -> path[0]).toArray();
    }

    @Override
    public void applyLimit(long limit) {
        rows = rows.stream().limit(limit).toList();
    }

    @Override
    public TableStats reportStatistics() {
        return new TableStats(rows.size());
    }

    @Override
    public ChangelogMode getChangelogMode() {
        return ChangelogMode.insertOnly();
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        return InputFormatProvider.of(new Reader(id, name, rows, columns));
    }

    @Override
    public LookupRuntimeProvider getLookupRuntimeProvider(LookupTableSource.LookupContext context) {
        return LookupFunctionProvider.of(
                new Lookup(rows, columns, columns[context.getKeys()[0][0]]));
    }

    /** Finds the rows by one column. It counts nothing. */
    public static final class Lookup extends LookupFunction {
        private static final long serialVersionUID = 1L;

        private final List<Integer[]> rows;
        private final int[] columns;
        private final int key;

        Lookup(List<Integer[]> rows, int[] columns, int key) {
            this.rows = rows;
            this.columns = columns;
            this.key = key;
        }

        @Override
        public Collection<RowData> lookup(RowData wanted) {
            return rows.stream()
                    .filter(
                            row ->
                                    !wanted.isNullAt(0)
                                            && Objects.equals(row[key], wanted.getInt(0)))
                    .map(row -> pick(row, columns))
                    .toList();
        }
    }

    private static RowData pick(Integer[] row, int[] columns) {
        return GenericRowData.of(IntStream.of(columns).mapToObj(column -> row[column]).toArray());
    }

    @Override
    public DynamicTableSource copy() {
        CountedSource copy = new CountedSource(id, name, table, rows);
        copy.columns = columns;
        return copy;
    }

    @Override
    public String asSummaryString() {
        return name;
    }

    private static final class Reader extends GenericInputFormat<RowData>
            implements NonParallelInput {
        private static final long serialVersionUID = 1L;

        private final String id;
        private final String table;
        private final List<Integer[]> rows;
        private final int[] columns;
        private int next;

        Reader(String id, String table, List<Integer[]> rows, int[] columns) {
            this.id = id;
            this.table = table;
            this.rows = rows;
            this.columns = columns;
        }

        @Override
        public void open(GenericInputSplit split) {
            CountedTables.count(id, table, new CountedTables.Reads(1, 0, columns.length));
        }

        @Override
        public boolean reachedEnd() {
            return next == rows.size();
        }

        @Override
        public RowData nextRecord(RowData reuse) {
            CountedTables.count(id, table, new CountedTables.Reads(0, 1, 0));
            return pick(rows.get(next++), columns);
        }
    }
}
