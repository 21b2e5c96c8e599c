package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.DialectSql;
import io.flinkmpc.sql.bridge.InferredTables;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.catalog.CatalogDatabaseImpl;
import org.apache.flink.table.catalog.GenericInMemoryCatalog;
import org.apache.flink.table.catalog.ObjectIdentifier;
import org.apache.flink.table.catalog.exceptions.DatabaseAlreadyExistException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.factories.Factory;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.types.DataType;

/** Holds the inputs as tables. It is its own connector, so no input is spelled out as options. */
final class FileCatalog extends GenericInMemoryCatalog implements DynamicTableSourceFactory {
    private static final String NAME = "files";
    private static final String SPELLED = "spelled";

    private final StreamTableEnvironment session;
    private final List<InputTable> inspected;
    private final int workers;

    /** The catalog and database that show the inputs as views, unless this is the current one. */
    private final List<String> viewsIn;

    private final Map<String, BitSet> zoned = new HashMap<>();
    private final Map<String, InputTable> registered = new HashMap<>();

    private FileCatalog(
            StreamTableEnvironment session,
            List<InputTable> tables,
            int workers,
            List<String> viewsIn) {
        super(NAME);
        this.session = session;
        this.inspected = tables;
        this.workers = workers;
        this.viewsIn = viewsIn;
        tables.forEach(table -> zoned.put(table.name(), new BitSet()));
    }

    /** Makes the inputs the session's current catalog. */
    static FileCatalog install(
            StreamTableEnvironment session, List<InputTable> tables, int workers) {
        FileCatalog catalog = new FileCatalog(session, tables, workers, List.of()).attached();
        session.useCatalog(NAME);
        return catalog;
    }

    /** Makes the inputs temporary views in the session's current database. */
    static FileCatalog installBeside(
            StreamTableEnvironment session, List<InputTable> tables, int workers) {
        List<String> current = List.of(session.getCurrentCatalog(), session.getCurrentDatabase());
        return new FileCatalog(session, tables, workers, current).attached();
    }

    @SuppressWarnings("deprecation") // Its successor takes options, not a catalog.
    private FileCatalog attached() {
        session.registerCatalog(NAME, this);
        try {
            createDatabase(SPELLED, new CatalogDatabaseImpl(Map.of(), null), false);
        } catch (DatabaseAlreadyExistException e) {
            throw new IllegalStateException("A new catalog is empty", e);
        }
        inspected.forEach(this::register);
        return this;
    }

    /**
     * What a statement of the command's SQL does. Columns with no values keep the types that it
     * needs until the next statement is parsed.
     */
    Operation parse(String statement) {
        findZones(new SqlWords(statement));
        return EmptyColumns.adapt(
                inspected,
                statement,
                tables -> {
                    tables.forEach(this::register);
                    return DialectSql.parse(session, statement);
                });
    }

    /** Looks only at columns that a statement may use, since others can be costly to read. */
    private void findZones(SqlWords words) {
        for (InputTable table : inspected) {
            if (words.mentions(table.name())) {
                BitSet known = Objects.requireNonNull(zoned.get(table.name()));
                BitSet unknown = words.demand(table.name()).needed(table.names());
                unknown.andNot(known);
                BitSet found = ZonedColumns.of(table, unknown::get);
                if (!found.isEmpty()) {
                    known.or(found);
                    registered.remove(table.name());
                }
            }
        }
    }

    private void register(InputTable table) {
        InputTable old = registered.put(table.name(), table);
        if (old != null && old.columns().equals(table.columns())) {
            return;
        }
        String path = create(getDefaultDatabase(), table);
        create(SPELLED, table.spelled());
        if (!viewsIn.isEmpty()) {
            String view =
                    ObjectIdentifier.of(viewsIn.get(0), viewsIn.get(1), table.name())
                            .asSerializableString();
            session.dropTemporaryView(view);
            session.createTemporaryView(view, session.from(path));
        }
    }

    private String create(String database, InputTable table) {
        ObjectIdentifier name = ObjectIdentifier.of(NAME, database, table.name());
        BitSet withZones = Objects.requireNonNull(zoned.get(table.name()));
        Schema.Builder schema = Schema.newBuilder();
        for (int index = 0; index < table.columns().size(); index++) {
            TableColumn column = table.columns().get(index);
            schema.column(
                    column.name(),
                    withZones.get(index)
                            ? DataTypes.VARCHAR(InferredTables.ZONED_LENGTH)
                            : sqlType(column));
        }
        TableDescriptor.Builder definition =
                TableDescriptor.forConnector(NAME)
                        .schema(schema.build())
                        .partitionedBy(new PartitionFilter(table).keys().toArray(String[]::new))
                        .option(InferredTables.SPELLED_IN, SPELLED);
        try {
            dropTable(name.toObjectPath(), true);
        } catch (TableNotExistException e) {
            throw new IllegalStateException("A missing table was to be ignored", e);
        }
        session.createTable(name.asSerializableString(), definition.build());
        return name.asSerializableString();
    }

    private static DataType sqlType(TableColumn column) {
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
        ObjectIdentifier name = context.getObjectIdentifier();
        InputTable table = registered.get(name.getObjectName());
        if (table == null) {
            throw new QueryException("The catalog " + NAME + " holds only the inputs");
        }
        return new FileTableSource(
                name.getDatabaseName().equals(SPELLED) ? table.spelled() : table,
                workers,
                context.getPhysicalRowDataType());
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
