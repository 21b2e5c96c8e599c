package io.flinkmpc.cli;

import io.flinkmpc.LoadReport;
import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.output.Destination;
import io.flinkmpc.cli.output.RowCounts;
import io.flinkmpc.cli.query.FileInputs;
import io.flinkmpc.cli.query.FileInputs.Source;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.cli.report.HtmlReport;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code flink-mpc run}. */
@Command(
        name = "run",
        description = "Run a rule or SQL over files.",
        footer = {
            "  flink-mpc run 'Q(a,d) :- G(a,b), G(b,c), G(c,d)' -i G=edges.txt -o paths.csv",
            "  flink-mpc run 'Q(a,count(*)) :- G(a,b), G(b,c)' -i G=edges.txt.gz | head",
            "  flink-mpc run 'SELECT city, SUM(total) FROM o JOIN c USING (cid)",
            "      GROUP BY city' -i o=orders.parquet -i c=customers.csv --dates c=dmy",
            "  flink-mpc run @query.sql -i t=parts/ -p 64 --discard --report load.html"
        })
final class RunCommand implements Callable<Integer> {
    /** In a report, the algorithm and the class of SQL in which we had no join to run. */
    private static final String NONE = "none";

    @ParentCommand private Main main;
    @Mixin private QueryOptions queryOptions;
    @Mixin private WorkerOption workerOption;
    @Mixin private OutputOptions output;
    @Mixin private ReportFile reportFile;
    @Mixin private InputOptions inputOptions;
    @Mixin private ClusterOptions clusterOptions;

    @Option(
            names = {"-q", "--quiet"},
            description = "Print nothing but rows and errors.")
    private boolean quiet;

    @Override
    public Integer call() throws Exception {
        Terminal terminal = main.terminal();
        if (quiet) {
            terminal.hush();
        }
        Query query = queryOptions.query();
        Map<String, Source> sources = inputOptions.sources();
        try (Session session = new Session(clusterOptions.open(workerOption.orCores()), terminal)) {
            Cluster cluster = session.cluster();
            reportFile.check(cluster.isAttached());
            List<Path> paths =
                    sources.values().stream()
                            .map(each -> DataFile.locate(each.location()))
                            .toList();
            Destination destination = output.open(cluster, terminal, paths);
            StreamExecutionEnvironment job = cluster.newJob();
            int workers =
                    ClientCluster.isInCharge()
                            ? workerOption.orElse(Math.max(1, job.getParallelism()))
                            : workerOption.orCores();
            job.setParallelism(workers);
            Query.Planned planned =
                    query.plan(
                            job,
                            new FileInputs(sources, cluster.scratch(), terminal::note),
                            queryOptions.settings(workers));
            destination.attach(planned.results());
            Optional<JobExecutionResult> result = session.run(job, "flink-mpc run", destination);
            if (result.isPresent()) {
                report(query, planned, result.get(), workers);
            }
        }
        return 0;
    }

    private void report(Query query, Query.Planned planned, JobExecutionResult job, int workers)
            throws IOException {
        List<Long> written = RowCounts.byWorker(job, workers);
        long rows = written.stream().mapToLong(Long::longValue).sum();
        LoadReport report =
                planned.report()
                        .apply(job)
                        .orElseGet(
                                () ->
                                        new LoadReport(
                                                NONE,
                                                NONE,
                                                workers,
                                                0,
                                                rows,
                                                List.of(),
                                                written,
                                                Map.of(),
                                                job.getNetRuntime(),
                                                "Flink ran the whole query",
                                                Map.of(),
                                                Map.of(),
                                                0));
        main.terminal().note(Summary.of(rows, report));
        reportFile.write(
                report::toJson, () -> HtmlReport.render(query.text(), planned.joins(), report));
    }
}
