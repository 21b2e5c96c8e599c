package io.flinkmpc.cli;

import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.input.FileSystems;
import io.flinkmpc.cli.query.FileInputs;
import io.flinkmpc.cli.query.Inputs;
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
        StreamExecutionEnvironment job =
                new StreamExecutionEnvironment(Cluster.jobSettings(Map.of()));
        job.setParallelism(workers);
        Inputs inputs =
                new FileInputs(inputOptions.sources(), Optional.empty(), main.terminal()::note);
        String text = queryOptions.query().explain(job, inputs, queryOptions.settings(workers));
        main.terminal().print(text);
        return 0;
    }
}
