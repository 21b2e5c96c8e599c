package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.report.SkewTable;
import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Runner;
import io.flinkmpc.benchmarks.runs.Runner.Trial;
import io.flinkmpc.benchmarks.runs.Tuning;
import io.flinkmpc.benchmarks.workloads.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Counts what the busiest task does on a cluster of 64 workers. */
@Command(
        name = "skew",
        sortOptions = false,
        description = "Count the records of the busiest task at p = 64. Time plays no part.")
final class SkewCommand implements Callable<Integer> {
    private static final int MEMORY_MEGABYTES = 4096;
    private static final long CAP_MILLIS = Duration.ofHours(2).toMillis();

    @Option(
            names = "--engines",
            split = ",",
            paramLabel = "NAME",
            defaultValue = "mpc,mpc-output-optimal,flink-2.3",
            description = "Default: ${DEFAULT-VALUE}.")
    List<String> engineNames = new ArrayList<>();

    @Option(
            names = "--workloads",
            split = ",",
            paramLabel = "NAME",
            defaultValue = "line3-two-sided-200,line3-wiki-vote,line3-facebook",
            description = "Default: ${DEFAULT-VALUE}.")
    List<String> workloadNames = new ArrayList<>();

    @Option(names = "--redo", description = "Replace the results of the chosen cells.")
    boolean redo;

    @Mixin Overrides overrides;

    @Mixin Folders folders;

    @Override
    public Integer call() throws Exception {
        List<Engine> engines = engineNames.stream().map(Engine::parse).toList();
        if (engines.contains(Engine.SPARK) || engines.contains(Engine.DUCKDB)) {
            throw new IllegalArgumentException(
                    "Only flink-mpc and Flink SQL count records by task");
        }
        Tuning tuning = new Tuning(MEMORY_MEGABYTES, SkewTable.SETUP, true, overrides.settings);
        Runner runner = new Runner(folders.checkout, folders.store(), tuning);
        CellFiller cells = new CellFiller(folders.skew(), 1, redo);
        for (Workload workload : folders.workloads().select(workloadNames)) {
            for (Engine engine : engines) {
                if (engine.appliesTo(workload)) {
                    cells.fill(
                            Map.of(workload.name(), CAP_MILLIS),
                            engine.label(),
                            SkewTable.SETUP,
                            due -> runner.run(List.of(new Trial(workload, CAP_MILLIS)), engine));
                }
            }
        }
        System.out.println(SkewTable.of(folders.workloads(), folders.skew().read()));
        return cells.exitStatus();
    }
}
