package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.output.Results;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.api.internal.TableEnvironmentImpl;
import org.apache.flink.table.catalog.ObjectIdentifier;
import org.apache.flink.table.operations.CreateTableASOperation;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.operations.QueryOperation;
import org.apache.flink.table.operations.ddl.CreateTableOperation;
import org.apache.flink.table.operations.ddl.CreateViewOperation;

/**
 * The table environment of a script. It starts in Flink's default catalog, as the SQL client does,
 * where each input is a temporary view.
 */
public final class ScriptTables {
    private final StreamTableEnvironment session;
    private final TableEnvironmentImpl internals;
    private final List<InputTable> inputs = new ArrayList<>();
    private final List<ObjectIdentifier> views = new ArrayList<>();
    private final FileCatalog catalog;

    /** Inspects the inputs that a script mentions. */
    public ScriptTables(
            StreamExecutionEnvironment environment, String script, Inputs given, int workers)
            throws IOException {
        SqlWords words = new SqlWords(script);
        for (String name : given.names().stream().filter(words::mentions).toList()) {
            inputs.add(given.inspect(name, words.demand(name), workers));
        }
        this.session =
                StreamTableEnvironment.create(environment, EnvironmentSettings.inBatchMode());
        this.internals = (TableEnvironmentImpl) session;
        this.catalog = FileCatalog.installBeside(session, inputs, workers);
        for (InputTable input : inputs) {
            views.add(
                    ObjectIdentifier.of(
                            session.getCurrentCatalog(),
                            session.getCurrentDatabase(),
                            input.name()));
        }
    }

    /** Runs all that uses an instance: Calcite needs a deep stack, and keeps state by thread. */
    public static <T> T onOneThread(Callable<T> work) {
        return DeepStack.call(work);
    }

    public TableEnvironment session() {
        return session;
    }

    /** Whether the script mentions any input, whose types have then been inferred. */
    public boolean hasInputs() {
        return !inputs.isEmpty();
    }

    /** Parses and validates one statement, in the command's dialect. */
    public Operation parse(String statement) {
        Operation operation = catalog.parse(statement);
        Optional<ObjectIdentifier> hidden = createdBy(operation).filter(views::contains);
        if (hidden.isPresent()) {
            throw new QueryException(
                    "%s is the name of an input. Rename one of the two, or leave out its -i"
                            .formatted(hidden.get().getObjectName()));
        }
        return operation;
    }

    private static Optional<ObjectIdentifier> createdBy(Operation operation) {
        if (operation instanceof CreateTableASOperation query) {
            return createdBy(query.getCreateTableOperation());
        } else if (operation instanceof CreateTableOperation table) {
            return Optional.of(table.getTableIdentifier());
        }
        return operation instanceof CreateViewOperation view
                ? Optional.of(view.getViewIdentifier())
                : Optional.empty();
    }

    /** Has Flink run a statement. It does not wait for the statement's job. */
    public TableResult execute(Operation statement) {
        return internals.executeInternal(statement);
    }

    /** Plans queries or inserts as one job, and drops the job. */
    public void optimise(List<Operation> statements) {
        internals.explainInternal(statements);
    }

    /** Adds a query to the environment's next job. */
    public Results<?> results(QueryOperation query) {
        return SqlSession.results(session, internals.createTable(query), inputs);
    }
}
