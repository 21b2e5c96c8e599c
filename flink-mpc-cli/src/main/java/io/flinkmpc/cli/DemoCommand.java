package io.flinkmpc.cli;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.Units;
import io.flinkmpc.cli.output.OutputTarget;
import io.flinkmpc.cli.query.GeneratedInputs;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.report.HtmlReport;
import java.util.ArrayList;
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
        description =
                "Run hash joins, the algorithm of Hu and Yi and auto on one hard line-3 join, and compare loads.",
        footer = {"  flink-mpc demo", "  flink-mpc demo -p 64 --report demo.html"})
final class DemoCommand implements Callable<Integer> {
    private static final int WORKERS = 16;
    private static final long IN = 240_000;
    private static final long OUT = 16_000_000;
    private static final long SEED = 1;

    private static final List<Algorithm> COMPARED =
            List.of(Algorithm.HASH, Algorithm.OUTPUT_OPTIMAL, Algorithm.AUTO);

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
            List<HtmlReport.Run> runs = new ArrayList<>();
            for (Algorithm algorithm : COMPARED) {
                String title = algorithm == Algorithm.HASH ? "hash joins" : algorithm.label();
                run(session, instance, workers, algorithm)
                        .ifPresent(report -> runs.add(new HtmlReport.Run(title, report)));
            }
            // Detached jobs give no reports.
            if (!runs.isEmpty()) {
                LoadReport auto = runs.get(2).report();
                List<String> summary = summary(runs.get(0).report(), runs.get(1).report(), auto);
                terminal.print(Summary.compare(runs) + "\n" + String.join("\n", summary) + "\n");
                reportFile.write(
                        auto::toJson, () -> HtmlReport.compare(instance.rule(), summary, runs));
            }
        }
        return 0;
    }

    private static List<String> summary(LoadReport hash, LoadReport paper, LoadReport auto) {
        return List.of(
                String.format(
                        Locale.ROOT,
                        "Hash joins send one worker %,d tuples in a round, and output-optimal, the algorithm of Hu and Yi, %,d.",
                        hash.peakLoad(),
                        paper.peakLoad()),
                why(paper, auto));
    }

    private static String why(LoadReport paper, LoadReport auto) {
        double bound = auto.bounds().getOrDefault(Bound.OUTPUT_OPTIMAL.key(), 0.0);
        return "The default, auto, took %s as the cheapest plan: its busiest workers get %s in all (output-optimal: %s), and its load is %s the paper's bound."
                .formatted(
                        auto.algorithm(),
                        Units.bytes(auto.pathBytes()),
                        Units.bytes(paper.pathBytes()),
                        auto.peakLoad() <= bound ? "within" : "above");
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
