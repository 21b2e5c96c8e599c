package io.flinkmpc.cli.script;

import io.flinkmpc.Algorithm;
import io.flinkmpc.cli.query.Inputs;
import io.flinkmpc.cli.query.ListedJoin;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.cli.query.ScriptTables;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.MpcSqlOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.dropin.Installation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.operations.BeginStatementSetOperation;
import org.apache.flink.table.operations.EndStatementSetOperation;
import org.apache.flink.table.operations.ModifyOperation;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.operations.StatementSetOperation;
import org.apache.flink.table.operations.command.QuitOperation;
import org.apache.flink.table.operations.command.ResetOperation;
import org.apache.flink.table.operations.command.SetOperation;
import org.apache.flink.table.operations.command.ShowJarsOperation;

/**
 * Takes a script's statements in turn, until one fails. It does what Flink leaves to its SQL client
 * (SET, RESET and statement sets), and hands every other statement to an {@link Action}.
 */
public final class Interpreter {
    private final Script script;
    private final Jars jars;
    private final ScriptTables tables;
    private final ScriptSettings settings;
    private final Installation installation;
    private final List<SplitQuery.Part> joins = new ArrayList<>();
    private final List<String> leftToFlink = new ArrayList<>();

    /** What is done with a statement. */
    @FunctionalInterface
    public interface Action {
        /**
         * Runs or explains a parsed statement.
         *
         * @param line where it starts
         * @param last whether nothing comes after it
         */
        void take(Operation operation, int line, boolean last) throws Exception;
    }

    /** Makes tables of the inputs that a script names, and lends out an interpreter over them. */
    public static <T> T with(
            Script script,
            StreamExecutionEnvironment environment,
            Inputs inputs,
            Query.Settings flags,
            Jars jars,
            Function<Interpreter, T> use) {
        return ScriptTables.onOneThread(
                () -> use.apply(new Interpreter(script, environment, inputs, flags, jars)));
    }

    private Interpreter(
            Script script,
            StreamExecutionEnvironment environment,
            Inputs inputs,
            Query.Settings flags,
            Jars jars)
            throws IOException {
        Configuration given = new Configuration();
        if (flags.algorithm() != Algorithm.AUTO) {
            given.set(MpcSqlOptions.ALGORITHM, flags.algorithm().label());
        }
        if (flags.strict()) {
            given.set(MpcSqlOptions.STRICT, true);
        }
        environment.configure(given);
        this.script = script;
        this.jars = jars;
        this.tables = new ScriptTables(environment, script.text(), inputs, flags.workers());
        this.settings = new ScriptSettings(environment, tables.session().getConfig());
        this.installation = Installation.in(tables.session());
        installation.observe(new Planning());
    }

    public ScriptTables tables() {
        return tables;
    }

    public Installation installation() {
        return installation;
    }

    /** The joins of the statement in hand that flink-mpc runs, once it has been planned. */
    public List<SplitQuery.Part> joins() {
        return List.copyOf(joins);
    }

    /** Those of them whose rows are all listed. */
    public List<ListedJoin> listed() {
        return ListedJoin.among(joins);
    }

    /** What that statement leaves to Flink, and why. */
    public List<String> leftToFlink() {
        return List.copyOf(leftToFlink);
    }

    /**
     * Goes through the script.
     *
     * @param printer takes the text of a SET that only lists the settings
     * @throws StatementFailure for the first statement that fails
     */
    public void run(Action action, Consumer<String> printer) {
        List<Statement> statements = script.statements();
        for (int index = 0; index < statements.size(); index++) {
            Statement statement = statements.get(index);
            Operation operation = parse(statement);
            if (operation instanceof QuitOperation) {
                return;
            } else if (operation instanceof BeginStatementSetOperation) {
                List<ModifyOperation> inserts = insertsFrom(index + 1);
                index += inserts.size() + 1;
                if (inserts.isEmpty()) {
                    continue;
                }
                operation = new StatementSetOperation(inserts);
            }
            try {
                joins.clear();
                leftToFlink.clear();
                if (!changeSettings(operation, printer)) {
                    shipJars();
                    action.take(operation, statement.line(), index == statements.size() - 1);
                }
            } catch (Exception | LinkageError | AssertionError | VirtualMachineError e) {
                throw new StatementFailure(statement, e);
            }
        }
    }

    private Operation parse(Statement statement) {
        try {
            return tables.parse(statement.inPlace());
        } catch (Exception | LinkageError | AssertionError | VirtualMachineError e) {
            throw new StatementFailure(statement, e);
        }
    }

    /** The statements of a set, up to the END that the script is known to have. */
    private List<ModifyOperation> insertsFrom(int first) {
        List<ModifyOperation> inserts = new ArrayList<>();
        while (true) {
            Statement statement = script.statements().get(first + inserts.size());
            Operation operation = parse(statement);
            if (operation instanceof EndStatementSetOperation) {
                return inserts;
            }
            if (!(operation instanceof ModifyOperation insert)) {
                throw new StatementFailure(
                        statement,
                        new QueryException(
                                "A statement set takes only INSERT and CREATE TABLE AS"));
            }
            inserts.add(insert);
        }
    }

    private boolean changeSettings(Operation operation, Consumer<String> printer) {
        if (operation instanceof SetOperation set && set.getKey().isPresent()) {
            settings.set(set.getKey().get().strip(), set.getValue().orElseThrow().strip());
        } else if (operation instanceof SetOperation) {
            settings.changed()
                    .forEach((key, value) -> printer.accept("'" + key + "' = '" + value + "'\n"));
        } else if (operation instanceof ResetOperation reset) {
            reset.getKey().map(String::strip).ifPresentOrElse(settings::reset, settings::resetAll);
        } else {
            return false;
        }
        return true;
    }

    /** Flink has those of ADD JAR, and of the functions that statements have used so far. */
    private void shipJars() {
        tables.execute(new ShowJarsOperation())
                .collect()
                .forEachRemaining(row -> jars.addListed(String.valueOf(row.getField(0))));
        settings.ship(jars.urls());
    }

    private final class Planning implements Installation.Observer {
        @Override
        public boolean wantsEveryQuery() {
            return tables.hasInputs();
        }

        /** Flink alone would not give the inputs' columns their meaning, nor use the algorithm. */
        @Override
        public void failed(Throwable fault) {
            String algorithm = tables.session().getConfig().get(MpcSqlOptions.ALGORITHM);
            if (tables.hasInputs() || Algorithm.parse(algorithm) != Algorithm.AUTO) {
                throw new IllegalStateException("Cannot plan the statement", fault);
            }
        }

        @Override
        public void split(List<SplitQuery.Part> parts) {
            // Equal joins of several inserts run once.
            parts.stream()
                    .filter(
                            part ->
                                    joins.stream()
                                            .noneMatch(known -> known.runs().equals(part.runs())))
                    .toList()
                    .forEach(joins::add);
        }

        @Override
        public void leftToFlink(String line) {
            leftToFlink.add(line);
        }
    }
}
