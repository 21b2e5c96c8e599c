package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Column;
import io.flinkmpc.cli.input.InputTable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.catalog.GenericInMemoryCatalog;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.factories.Factory;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.utils.EncodingUtils;

/** Holds the inputs as tables. It is its own connector, so no input is spelled out as options. */
final class FileCatalog extends GenericInMemoryCatalog implements DynamicTableSourceFactory {
    private static final String NAME = "files";

    private final List<InputTable> tables;
    private final int workers;

    private FileCatalog(List<InputTable> tables, int workers) {
        super(NAME);
        this.tables = tables;
        this.workers = workers;
    }

    @SuppressWarnings("deprecation") // Its successor takes options, not a catalog.
    static void install(TableEnvironment session, List<InputTable> tables, int workers) {
        session.registerCatalog(NAME, new FileCatalog(tables, workers));
        session.useCatalog(NAME);
        for (InputTable table : tables) {
            Schema.Builder schema = Schema.newBuilder();
            table.columns().forEach(column -> schema.column(column.name(), sqlType(column)));
            session.createTable(
                    EncodingUtils.escapeIdentifier(table.name()),
                    TableDescriptor.forConnector(NAME).schema(schema.build()).build());
        }
    }

    private static DataType sqlType(Column column) {
        return switch (column.type().kind()) {
            case BOOLEAN -> DataTypes.BOOLEAN();
            case TINYINT, SMALLINT, INT, BIGINT -> DataTypes.BIGINT();
            case FLOAT -> DataTypes.FLOAT();
            case DOUBLE -> DataTypes.DOUBLE();
            case DECIMAL -> DataTypes.DECIMAL(column.type().precision(), column.type().scale());
            case STRING, OBJECT -> DataTypes.STRING();
            case BYTES -> DataTypes.BYTES();
            case DATE -> DataTypes.DATE();
            case TIME -> DataTypes.TIME();
            case TIMESTAMP, INSTANT -> DataTypes.TIMESTAMP(column.places());
        };
    }

    @Override
    public Optional<Factory> getFactory() {
        return Optional.of(this);
    }

    @Override
    public DynamicTableSource createDynamicTableSource(Context context) {
        String name = context.getObjectIdentifier().getObjectName();
        InputTable table =
                tables.stream().filter(each -> each.name().equals(name)).findFirst().orElseThrow();
        return new FileTableSource(table, workers, context.getPhysicalRowDataType());
    }

    @Override
    public String factoryIdentifier() {
        return NAME;
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Set.of();
    }
}
