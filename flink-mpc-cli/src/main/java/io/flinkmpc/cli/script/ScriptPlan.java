package io.flinkmpc.cli.script;

import io.flinkmpc.cli.query.ScriptTables;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.catalog.GenericInMemoryCatalog;
import org.apache.flink.table.operations.CreateTableASOperation;
import org.apache.flink.table.operations.DeleteFromFilterOperation;
import org.apache.flink.table.operations.LoadModuleOperation;
import org.apache.flink.table.operations.ModifyOperation;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.operations.QueryOperation;
import org.apache.flink.table.operations.StatementSetOperation;
import org.apache.flink.table.operations.UnloadModuleOperation;
import org.apache.flink.table.operations.UseOperation;
import org.apache.flink.table.operations.command.AddJarOperation;
import org.apache.flink.table.operations.ddl.AlterOperation;
import org.apache.flink.table.operations.ddl.CreateCatalogOperation;
import org.apache.flink.table.operations.ddl.CreateOperation;
import org.apache.flink.table.operations.ddl.CreateTableOperation;
import org.apache.flink.table.operations.ddl.CreateTempSystemFunctionOperation;
import org.apache.flink.table.operations.ddl.CreateViewOperation;
import org.apache.flink.table.operations.ddl.DropOperation;

/** Explains a script's queries. It runs no job, and changes nothing that outlives the process. */
public final class ScriptPlan {
    private final Interpreter interpreter;
    private final ScriptTables tables;
    private final StringBuilder text = new StringBuilder();

    private ScriptPlan(Interpreter interpreter) {
        this.interpreter = interpreter;
        this.tables = interpreter.tables();
    }

    /** The plan of each statement in turn. */
    public static String of(Interpreter interpreter) {
        ScriptPlan plan = new ScriptPlan(interpreter);
        interpreter.run((operation, line, last) -> plan.take(operation, line), settings -> {});
        return plan.text.toString();
    }

    private void take(Operation operation, int line) {
        List<ModifyOperation> inserts =
                operation instanceof StatementSetOperation set
                        ? set.getOperations()
                        : operation instanceof ModifyOperation one ? List.of(one) : List.of();
        if (operation instanceof QueryOperation) {
            explain(List.of(operation), line);
        } else if (inserts.isEmpty() || operation instanceof DeleteFromFilterOperation) {
            declare(operation, line);
        } else {
            // Without their sinks, some of which make folders as they are planned.
            explain(inserts.stream().<Operation>map(ModifyOperation::getChild).toList(), line);
            for (ModifyOperation insert : inserts) {
                if (insert instanceof CreateTableASOperation create) {
                    declare(create.getCreateTableOperation(), line);
                }
            }
        }
    }

    private void explain(List<Operation> queries, int line) {
        tables.optimise(queries);
        text.append("Line " + line + ":\n");
        interpreter.joins().forEach(join -> text.append(join.explain().toString().indent(2)));
        interpreter.leftToFlink().forEach(reason -> text.append(reason.indent(2)));
        if (interpreter.joins().isEmpty()) {
            text.append("  Flink runs the whole statement.\n");
        }
    }

    private void declare(Operation operation, int line) {
        boolean definition =
                operation instanceof CreateOperation
                        || operation instanceof AlterOperation
                        || operation instanceof DropOperation;
        if (isOfThisSession(operation) || (definition && allCatalogsAreInMemory())) {
            tables.execute(operation);
        } else {
            text.append("Line " + line + ": not run\n");
        }
    }

    private static boolean isOfThisSession(Operation operation) {
        return operation instanceof UseOperation
                || operation instanceof AddJarOperation
                || operation instanceof LoadModuleOperation
                || operation instanceof UnloadModuleOperation
                || operation instanceof CreateCatalogOperation
                || operation instanceof CreateTempSystemFunctionOperation
                || (operation instanceof CreateTableOperation table && table.isTemporary())
                || (operation instanceof CreateViewOperation view && view.isTemporary());
    }

    private boolean allCatalogsAreInMemory() {
        TableEnvironment session = tables.session();
        return Stream.of(session.listCatalogs())
                .flatMap(name -> session.getCatalog(name).stream())
                .allMatch(GenericInMemoryCatalog.class::isInstance);
    }
}
