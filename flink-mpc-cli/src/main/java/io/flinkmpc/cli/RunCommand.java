package io.flinkmpc.cli;

import io.flinkmpc.LoadReport;
import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.output.CommitFailure;
import io.flinkmpc.cli.output.OutputTarget;
import io.flinkmpc.cli.output.RowCounts;
import io.flinkmpc.cli.query.FileInputs;
import io.flinkmpc.cli.query.FileInputs.Source;
import io.flinkmpc.cli.query.Inputs;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.cli.script.Interpreter;
import io.flinkmpc.cli.script.Jars;
import io.flinkmpc.cli.script.Script;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.report.HtmlReport;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.BatchExecutionOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** {@code flink-mpc run}. */
@Command(
        name = "run",
        description = "Run a rule or SQL over files, or a Flink SQL script.",
        footer = {
            "  flink-mpc run 'Q(a,d) :- G(a,b), G(b,c), G(c,d)' -i G=edges.txt -o paths.csv",
            "  flink-mpc run 'Q(a,count(*)) :- G(a,b), G(b,c)' -i G=edges.txt.gz | head",
            "  flink-mpc run 'SELECT city, SUM(total) FROM o JOIN c USING (cid)",
            "      GROUP BY city' -i o=orders.parquet -i c=customers.csv --dates c=dmy",
            "  flink-mpc run @query.sql -i t=parts/ -p 64 --discard --report load.html",
            "  flink-mpc run @job.sql --jar my-connector.jar"
        })
final class RunCommand implements Callable<Integer> {
    /** In a report, the algorithm and the class of SQL in which we had no join to run. */
    private static final String NONE = "none";

    @ParentCommand private Main main;
    @Spec private CommandSpec spec;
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
        Optional<Script> script = queryOptions.script();
        if (script.isPresent()) {
            run(script.get(), terminal);
        } else {
            run(queryOptions.query(), terminal);
        }
        return 0;
    }

    private void run(Query query, Terminal terminal) throws Exception {
        Map<String, Source> sources = inputOptions.sources();
        try (Session session = new Session(clusterOptions.open(workerOption.orCores()), terminal)) {
            Cluster cluster = session.cluster();
            reportFile.check(cluster.isAttached());
            OutputTarget destination = output.open(cluster, terminal, paths(sources));
            StreamExecutionEnvironment job = newJob(cluster);
            int workers = job.getParallelism();
            Query.Planned planned =
                    query.plan(
                            job,
                            new FileInputs(sources, cluster.scratch(), terminal::note),
                            queryOptions.settings(workers));
            destination.attach(planned.results());
            Optional<JobExecutionResult> result =
                    session.run(job, "flink-mpc run", destination, planned.listed());
            if (result.isPresent()) {
                report(query, planned, result.get(), workers);
            }
        } catch (CommitFailure e) {
            // A job that has failed has no report, but its rows may be all that was asked for.
            if (!e.isWhole() || reportFile.isWanted()) {
                throw e;
            }
            terminal.note(String.valueOf(e.getMessage()));
        }
    }

    private void run(Script script, Terminal terminal) throws Exception {
        boolean toFile =
                !spec.commandLine().getParseResult().matchedOptionValue("-o", "-").equals("-");
        if (toFile && script.queries() != 1) {
            throw new QueryException(
                    "-o takes the rows of one query, and the script has %s. INSERT INTO writes tables"
                            .formatted(script.queries()));
        }
        Map<String, Source> sources = inputOptions.sources();
        try (Jars jars = queryOptions.openJars();
                Session session =
                        new Session(clusterOptions.open(workerOption.orCores()), terminal)) {
            Cluster cluster = session.cluster();
            reportFile.check(cluster.isAttached());
            Callable<OutputTarget> destinations =
                    () -> output.open(cluster, terminal, paths(sources));
            if (script.queries() > 0) {
                // An output that is refused must be so before any statement has run.
                destinations.call().release();
            }
            StreamExecutionEnvironment job = newJob(cluster);
            int workers = job.getParallelism();
            Inputs inputs = new FileInputs(sources, cluster.scratch(), terminal::note);
            Query.Settings flags = queryOptions.settings(workers);
            ScriptRun run =
                    Interpreter.with(
                            script,
                            job,
                            inputs,
                            flags,
                            jars,
                            interpreter ->
                                    new ScriptRun(interpreter, session, job, terminal, destinations)
                                            .run());
            LoadReport report = run.report(workers);
            reportFile.write(report::toJson, () -> HtmlReport.render(script.text(), report));
        }
    }

    private static List<Path> paths(Map<String, Source> sources) {
        return sources.values().stream().map(each -> DataFile.locate(each.location())).toList();
    }

    /** A job whose parallelism is p. */
    private StreamExecutionEnvironment newJob(Cluster cluster) {
        StreamExecutionEnvironment job = cluster.newJob();
        ConfigOption<Integer> limit =
                BatchExecutionOptions.ADAPTIVE_AUTO_PARALLELISM_MAX_PARALLELISM;
        if (workerOption.isGiven() && job.getConfiguration().getOptional(limit).isPresent()) {
            // The joins of a script would take this limit for p.
            job.configure(new Configuration().set(limit, workerOption.orCores()));
        }
        return job.setParallelism(
                ClientCluster.isInCharge()
                        ? workerOption.orElse(Math.max(1, job.getParallelism()))
                        : workerOption.orCores());
    }

    private void report(Query query, Query.Planned planned, JobExecutionResult job, int workers)
            throws IOException {
        List<Long> written = RowCounts.byWorker(job, workers);
        long rows = written.stream().mapToLong(Long::longValue).sum();
        LoadReport report =
                planned.report()
                        .apply(job)
                        .orElseGet(() -> withoutJoins(written, job.getNetRuntime()));
        main.terminal().note(Summary.of(rows, report));
        reportFile.write(report::toJson, () -> HtmlReport.render(query.text(), report));
    }

    /** The report of SQL that Flink ran alone, from the rows that each worker wrote. */
    static LoadReport withoutJoins(List<Long> written, long jobMillis) {
        return new LoadReport(
                NONE,
                NONE,
                written.size(),
                0,
                written.stream().mapToLong(Long::longValue).sum(),
                List.of(),
                written,
                Map.of(),
                jobMillis,
                "Flink ran the whole query",
                Map.of(),
                Map.of(),
                0);
    }
}
