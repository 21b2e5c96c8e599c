package io.flinkmpc.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Hands over to JMH. */
@Command(name = "micro", description = "Run the JMH benchmarks of the inner loops.")
final class MicroCommand implements Callable<Integer> {
    @Parameters(paramLabel = "ARGUMENT", description = "For JMH, such as: KeyTable -prof gc")
    List<String> arguments = new ArrayList<>();

    @Override
    public Integer call() throws Exception {
        return new Runner(new CommandLineOptions(arguments.toArray(String[]::new))).run().isEmpty()
                ? 1
                : 0;
    }
}
