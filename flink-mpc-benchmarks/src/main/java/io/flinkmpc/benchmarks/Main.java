package io.flinkmpc.benchmarks;

import java.nio.file.FileSystemException;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command behind {@code bin/benchmark}. */
@Command(
        name = "benchmark",
        description = "Measures flink-mpc beside Flink SQL, Spark and DuckDB.",
        subcommands = {
            OnOffCommand.class,
            RunCommand.class,
            PrepareCommand.class,
            SkewCommand.class,
            SweepCommand.class,
            MicroCommand.class,
            RenderCommand.class
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private Main() {}

    /** Exits with 0 if all went well, 2 for a wrong call and 1 for a failed or wrong run. */
    public static void main(String[] arguments) {
        CommandLine command = new CommandLine(new Main());
        command.setExecutionExceptionHandler(
                (failure, failed, parsed) -> {
                    if (failure instanceof IllegalArgumentException
                            || failure instanceof FileSystemException) {
                        failed.getErr().println("benchmark: " + failure.getMessage());
                        return CommandLine.ExitCode.USAGE;
                    }
                    throw failure;
                });
        Objects.requireNonNull(command.getSubcommands().get("micro"))
                .setUnmatchedOptionsArePositionalParams(true);
        System.exit(command.execute(arguments));
    }
}
