package io.flinkmpc.cli;

import io.flinkmpc.cli.generate.GenerateCommand;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/flink-mpc} and of the job jar. */
@Command(
        name = "flink-mpc",
        description = "Multi-way joins on Apache Flink that skew cannot break.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        subcommands = {GenerateCommand.class})
public final class Main {
    private Main() {}

    /** Runs one subcommand. */
    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Main()).execute(arguments));
    }
}
