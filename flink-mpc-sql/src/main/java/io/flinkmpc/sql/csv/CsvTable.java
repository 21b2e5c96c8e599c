package io.flinkmpc.sql.csv;

import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.sql.rows.ColumnTypes;
import io.flinkmpc.sql.rows.RowDataSink;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.catalog.ContextResolvedTable;
import org.apache.flink.table.catalog.ResolvedCatalogTable;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.types.logical.RowType;

/** Some columns of a CSV table of Flink's whose options and types this package understands. */
@Internal
public final class CsvTable implements ScanTableSource {
    private static final String FLINKS_SOURCE =
            "org.apache.flink.connector.file.table.FileSystemTableSource";
    private static final String FLINKS_FORMAT = "org.apache.flink.formats.csv.CsvFileFormatFactory";
    private static final String PREFIX = "csv.";

    /** Any other option may change how files are found or read. */
    private static final Set<String> KNOWN_OPTIONS =
            Set.of(
                    "connector",
                    "path",
                    "format",
                    "csv.field-delimiter",
                    "csv.quote-character",
                    "csv.disable-quote-character",
                    "csv.null-literal",
                    "csv.ignore-parse-errors",
                    "csv.write-bigdecimal-in-scientific-notation",
                    "source.report-statistics");

    private final String name;
    private final String path;
    private final RowType type;
    private final CsvDialect dialect;
    private final int[] columns;

    private CsvTable(String name, String path, RowType type, CsvDialect dialect, int[] columns) {
        this.name = name;
        this.path = path;
        this.type = type;
        this.dialect = dialect;
        this.columns = columns.clone();
    }

    /** The table, if it is such a one and these columns of it can be read. */
    public static Optional<CsvTable> of(
            ContextResolvedTable table, DynamicTableSource source, int[] columns) {
        if (!source.getClass().getName().equals(FLINKS_SOURCE)
                || !(table.getResolvedTable() instanceof ResolvedCatalogTable definition)
                || !isPlainCsv(definition)
                || !isVisible(FLINKS_SOURCE)
                || !isVisible(FLINKS_FORMAT)) {
            return Optional.empty();
        }
        RowType type = (RowType) table.getResolvedSchema().toPhysicalRowDataType().getLogicalType();
        if (!Arrays.stream(columns).mapToObj(type::getTypeAt).allMatch(CsvValues::canRead)) {
            return Optional.empty();
        }
        Map<String, String> options = new HashMap<>();
        definition
                .getOptions()
                .forEach(
                        (key, value) -> {
                            if (key.startsWith(PREFIX)) {
                                options.put(key.substring(PREFIX.length()), value);
                            }
                        });
        String path = Objects.requireNonNull(definition.getOptions().get("path"));
        return CsvDialect.of(options)
                .map(
                        dialect ->
                                new CsvTable(
                                        table.getIdentifier().getObjectName(),
                                        path,
                                        type,
                                        dialect,
                                        columns));
    }

    private static boolean isPlainCsv(ResolvedCatalogTable table) {
        return !table.isPartitioned()
                && "csv".equals(table.getOptions().get("format"))
                && table.getOptions().keySet().stream()
                        .allMatch(key -> KNOWN_OPTIONS.contains(key) || key.startsWith("sink."))
                && table.getResolvedSchema().getColumns().stream()
                        .noneMatch(
                                org.apache.flink.table.catalog.Column.MetadataColumn.class
                                        ::isInstance);
    }

    /** Flink may have a connector from a jar that this library cannot see. */
    private static boolean isVisible(String className) {
        try {
            Class.forName(className, false, CsvTable.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        RowType selected =
                new RowType(Arrays.stream(columns).mapToObj(type.getFields()::get).toList());
        return RowDataSink.providerOf(
                environment ->
                        MpcInput.of(
                                FileNames.under(path, name, environment),
                                selected.getFieldNames(),
                                selected.getChildren().stream().map(ColumnTypes::internal).toList(),
                                new CsvFile(dialect, type, columns, selected)),
                selected);
    }

    @Override
    public ChangelogMode getChangelogMode() {
        return ChangelogMode.insertOnly();
    }

    @Override
    public DynamicTableSource copy() {
        return this;
    }

    @Override
    public String asSummaryString() {
        return name;
    }
}
