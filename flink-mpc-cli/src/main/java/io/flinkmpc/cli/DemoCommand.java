package io.flinkmpc.cli;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.cli.output.OutputTarget;
import io.flinkmpc.cli.query.GeneratedInputs;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.cli.report.HtmlReport;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

/** {@code flink-mpc demo}. */
@Command(
        name = "demo",
        description = "Run hash joins and flink-mpc on one skewed line-3 join, and compare loads.",
        footer = {"  flink-mpc demo", "  flink-mpc demo -p 64 --report demo.html"})
final class DemoCommand implements Callable<Integer> {
    private static final int WORKERS = 16;
    private static final long IN = 240_000;
    private static final long OUT = 16_000_000;
    private static final long SEED = 1;

    @ParentCommand private Main main;
    @Mixin private WorkerOption workerOption;
    @Mixin private ReportFile reportFile;
    @Mixin private ClusterOptions clusterOptions;

    @Override
    public Integer call() throws Exception {
        Terminal terminal = main.terminal();
        int workers = workerOption.orElse(WORKERS);
        Instance instance = Instances.twoSided(IN, OUT, SEED);
        String rule = instance.rule().toString();
        try (Session session = new Session(clusterOptions.open(workers), terminal)) {
            reportFile.check(session.cluster().isAttached());
            terminal.print(
                    String.format(
                            Locale.ROOT,
                            "%s\non the hard instance of Hu and Yi, section 4.1: %,d tuples,"
                                    + " %d workers\n\n",
                            rule,
                            instance.in(),
                            workers));
            Optional<LoadReport> hash = run(session, instance, workers, Algorithm.HASH);
            Optional<LoadReport> ours = run(session, instance, workers, Algorithm.AUTO);
            if (hash.isPresent() && ours.isPresent()) {
                terminal.print(Summary.compare(hash.get(), ours.get()));
                List<HtmlReport.Run> runs =
                        List.of(
                                new HtmlReport.Run("Hash joins", hash.get()),
                                new HtmlReport.Run("flink-mpc", ours.get()));
                reportFile.write(ours.get()::toJson, () -> HtmlReport.compare(rule, runs));
            }
        }
        return 0;
    }

    private static Optional<LoadReport> run(
            Session session, Instance instance, int workers, Algorithm algorithm) throws Exception {
        StreamExecutionEnvironment job = session.cluster().newJob().setParallelism(workers);
        Query.Planned planned =
                Query.of(instance.rule().toString())
                        .plan(
                                job,
                                new GeneratedInputs(instance),
                                new Query.Settings(workers, algorithm, false));
        OutputTarget.NOWHERE.attach(planned.results());
        return session.run(
                        job,
                        "flink-mpc demo: " + algorithm.label(),
                        OutputTarget.NOWHERE,
                        List.of())
                .flatMap(planned.report());
    }
}
