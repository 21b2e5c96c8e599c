package io.flinkmpc.cli;

import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.input.FileSystems;
import io.flinkmpc.cli.query.FileInputs;
import io.flinkmpc.cli.query.Inputs;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.cli.script.Interpreter;
import io.flinkmpc.cli.script.Jars;
import io.flinkmpc.cli.script.Script;
import io.flinkmpc.cli.script.ScriptPlan;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

/** {@code flink-mpc explain}. */
@Command(
        name = "explain",
        description = "Show a query's class, join tree and rounds. A rule needs no inputs.",
        footer = {
            "  flink-mpc explain 'Q(a,d) :- R(a,b), S(b,c), T(c,d)' -p 64",
            "  flink-mpc explain @query.sql -i o=orders.csv -i c=customers.csv"
        })
final class ExplainCommand implements Callable<Integer> {
    @ParentCommand private Main main;
    @Mixin private QueryOptions queryOptions;
    @Mixin private WorkerOption workerOption;
    @Mixin private InputOptions inputOptions;

    @Override
    public Integer call() throws IOException {
        if (!ClientCluster.isInCharge()) {
            FileSystems.load(new Configuration());
        }
        int workers = workerOption.orCores();
        Inputs inputs =
                new FileInputs(inputOptions.sources(), Optional.empty(), main.terminal()::note);
        Query.Settings settings = queryOptions.settings(workers);
        Optional<Script> script = queryOptions.script();
        if (script.isEmpty()) {
            main.terminal().print(queryOptions.query().explain(newJob(workers), inputs, settings));
            return 0;
        }
        try (Jars jars = queryOptions.openJars()) {
            main.terminal()
                    .print(
                            Interpreter.with(
                                    script.get(),
                                    newJob(workers),
                                    inputs,
                                    settings,
                                    jars,
                                    ScriptPlan::of));
        }
        return 0;
    }

    private static StreamExecutionEnvironment newJob(int workers) {
        ClassLoader withJars = Thread.currentThread().getContextClassLoader();
        return new StreamExecutionEnvironment(Cluster.jobSettings(Map.of()), withJars)
                .setParallelism(workers);
    }
}
