package io.flinkmpc.cli.query;

import io.flinkmpc.LoadReport;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.output.Results;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.sql.DialectSql;
import io.flinkmpc.sql.MpcSql;
import io.flinkmpc.sql.MpcSqlResult;
import io.flinkmpc.sql.MpcTables;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.Expressions;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.expressions.Expression;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** One SQL query, planned over its tables. */
final class SqlSession {
    private final StreamTableEnvironment session;
    private final List<InputTable> tables;
    private final MpcSqlResult result;

    SqlSession(
            StreamExecutionEnvironment environment,
            List<InputTable> tables,
            String sql,
            Query.Settings settings) {
        this.session =
                StreamTableEnvironment.create(environment, EnvironmentSettings.inBatchMode());
        this.tables = tables;
        FileCatalog catalog = FileCatalog.install(session, tables, settings.workers());
        MpcSql planner =
                MpcSql.on(session)
                        .parallelism(settings.workers())
                        .algorithm(settings.algorithm())
                        .strict(settings.strict())
                        .textKeys(true);
        this.result = planning(() -> planner.plan(DialectSql.tableOf(session, catalog.parse(sql))));
    }

    /** Flink gives up on some valid queries, such as those with an unusual correlated subquery. */
    private static <T> T planning(Callable<T> work) {
        try {
            return DeepStack.call(work);
        } catch (TableException e) {
            throw e.getCause() == null
                    ? new QueryException("Flink cannot plan this query: " + e.getMessage(), e)
                    : e;
        }
    }

    String explain() {
        return DeepStack.call(result::explain);
    }

    Query.Planned plan() {
        return new Query.Planned(
                planning(() -> results(session, result.table(), tables)),
                this::report,
                ListedJoin.among(result.parts()));
    }

    /** The rows of a query over some inputs, ready to be written. */
    static Results<RowData> results(
            StreamTableEnvironment session, Table query, List<InputTable> inputs) {
        Table table = printable(query);
        MpcInput<RowData> rows = MpcTables.input(session, table);
        List<LogicalType> types =
                table.getResolvedSchema().getColumnDataTypes().stream()
                        .map(DataType::getLogicalType)
                        .toList();
        List<TableColumn> columns = new ArrayList<>();
        for (int index = 0; index < types.size(); index++) {
            String name = rows.names().get(index);
            ColumnType type = rows.types().get(index);
            columns.add(
                    new TableColumn(
                            name, type, false, places(name, type, types.get(index), inputs)));
        }
        return new Results<>(rows.stream(), columns, new RowPage(types));
    }

    private Optional<LoadReport> report(JobExecutionResult job) {
        try {
            return result.hasJoins() ? Optional.of(result.report(job)) : Optional.empty();
        } catch (IllegalArgumentException e) {
            // Flink has dropped every join, as it does under LIMIT 0.
            return Optional.empty();
        }
    }

    /** Has Flink spell the values that files have no type for, such as arrays and intervals. */
    private static Table printable(Table table) {
        List<Expression> columns = new ArrayList<>();
        boolean changed = false;
        for (var column : table.getResolvedSchema().getColumns()) {
            LogicalType type = column.getDataType().getLogicalType();
            String name = column.getName();
            if (type.is(LogicalTypeFamily.PREDEFINED) && !type.is(LogicalTypeFamily.INTERVAL)) {
                columns.add(Expressions.$(name));
            } else {
                columns.add(Expressions.$(name).cast(DataTypes.STRING()).as(name));
                changed = true;
            }
        }
        return changed ? table.select(columns.toArray(Expression[]::new)) : table;
    }

    /** A DECIMAL with an input column's name and type is written as that column was. */
    private static int places(
            String name, ColumnType type, LogicalType logical, List<InputTable> inputs) {
        if (type.kind() != Kind.DECIMAL) {
            return logical.is(LogicalTypeFamily.TIMESTAMP)
                    ? LogicalTypeChecks.getPrecision(logical)
                    : 0;
        }
        return inputs.stream()
                .flatMap(table -> table.columns().stream())
                .filter(
                        column ->
                                column.name().equalsIgnoreCase(name) && column.type().equals(type))
                .mapToInt(TableColumn::places)
                .min()
                .orElse(type.scale());
    }
}
