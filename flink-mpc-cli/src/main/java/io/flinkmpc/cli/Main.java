package io.flinkmpc.cli;

import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.generate.GenerateCommand;
import io.flinkmpc.cli.script.StatementFailure;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point of {@code bin/flink-mpc} and of the job jar. */
@Command(
        name = "flink-mpc",
        description = "Multi-way joins on Apache Flink that skew cannot break.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        subcommands = {
            RunCommand.class,
            ExplainCommand.class,
            GenerateCommand.class,
            DemoCommand.class
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  flink-mpc demo",
            "  flink-mpc run 'Q(a,c) :- G(a,b), G(b,c)' -i G=edges.txt -o paths.csv",
            "  flink-mpc explain 'Q(a,b,c) :- R(a,b), S(b,c), T(c,a)'",
            "  flink-mpc run --help"
        })
public final class Main {
    private final Terminal terminal;
    private String lastError = "";

    @Option(
            names = "--verbose",
            scope = ScopeType.INHERIT,
            description = "Show stack traces and Flink's warnings.")
    private boolean verbose;

    Main(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Runs one subcommand. Under Flink's client a failure is thrown, and the process lives on. */
    public static void main(String[] arguments) {
        if (ClientCluster.isInCharge()) {
            Main main = new Main(new Terminal(System.out, System.err, false));
            if (main.execute(arguments) != 0) {
                throw new Reported(main.lastError);
            }
            return;
        }
        // System.out would swallow the error of a closed pipe or a full disk.
        Terminal terminal =
                new Terminal(
                        new FileOutputStream(FileDescriptor.out),
                        System.err,
                        Boolean.getBoolean("flinkmpc.terminal"));
        System.setOut(System.err);
        System.exit(new Main(terminal).execute(arguments));
    }

    /** Returns the exit status. */
    int execute(String... arguments) {
        try {
            return new CommandLine(this)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setOut(new PrintWriter(terminal.results(), true, StandardCharsets.UTF_8))
                    .setErr(terminal.messages())
                    .setParameterExceptionHandler((error, unused) -> refuse(error))
                    .setExecutionExceptionHandler((error, command, parsed) -> fail(error))
                    .execute(arguments);
        } catch (VirtualMachineError | LinkageError e) {
            return fail(e);
        }
    }

    Terminal terminal() {
        return terminal;
    }

    private int refuse(ParameterException error) {
        CommandLine command = error.getCommandLine();
        tell(String.valueOf(error.getMessage()));
        UnmatchedArgumentException.printSuggestions(error, terminal.messages());
        if (command.getParent() == null) {
            command.usage(terminal.messages());
        } else {
            terminal.error("See flink-mpc " + command.getCommandName() + " --help");
        }
        return Failure.WRONG_CALL;
    }

    private int fail(Throwable error) {
        boolean inScript = error instanceof StatementFailure;
        Failure failure = Failure.of(error);
        if (!failure.message().isEmpty()) {
            tell((inScript ? error.getMessage() + ": " : "") + failure.message());
            if (verbose) {
                error.printStackTrace(terminal.messages());
            }
        }
        return failure.status();
    }

    private void tell(String message) {
        lastError = message;
        terminal.error("flink-mpc: " + message);
    }

    /** Tells Flink's client of a failure that has been printed already. */
    private static final class Reported extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Reported(String message) {
            super(message, null, false, false);
        }
    }

    /** Reads the version from the jar. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"flink-mpc " + (version == null ? "(not packaged)" : version)};
        }
    }
}
