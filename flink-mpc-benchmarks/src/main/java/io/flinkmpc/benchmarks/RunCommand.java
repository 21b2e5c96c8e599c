package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.report.TimeTables;
import io.flinkmpc.benchmarks.report.Times;
import io.flinkmpc.benchmarks.runs.Cell;
import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Overhead;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Runner;
import io.flinkmpc.benchmarks.runs.Targets;
import io.flinkmpc.benchmarks.runs.Tuning;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Times engines on workloads. */
@Command(
        name = "run",
        sortOptions = false,
        description = "Time the engines. Cells that the results already hold are skipped.")
final class RunCommand implements Callable<Integer> {
    static final List<String> TIMED_GROUPS = List.of("listings", "aggregates", "easy", "scaling");

    private static final List<String> QUICK_WORKLOADS =
            List.of("line3-two-sided", "line3-wiki-vote", "paths3-enron", "tpch-q3-tenth");

    /** How far past its target a peer runs, so that the verdict survives some noise. */
    private static final double TARGET_MARGIN = 1.2;

    @Option(
            names = "--engines",
            split = ",",
            paramLabel = "NAME",
            description =
                    "mpc, mpc-output-optimal, mpc-instance-optimal, flink-1.20, flink-2.3, spark,"
                            + " duckdb. Default: all.")
    List<String> engineNames = new ArrayList<>();

    @Option(
            names = "--workloads",
            split = ",",
            paramLabel = "NAME",
            description =
                    "Workloads, or the groups listings, aggregates, easy, scaling and overhead."
                            + " Default: all.")
    List<String> workloadNames = new ArrayList<>();

    @Option(names = "--runs", paramLabel = "N", description = "Runs of each cell. Default: 3.")
    @Nullable
    Integer runs;

    @Option(names = "--cap", paramLabel = "SECONDS", description = "Job time limit. Default: 150.")
    @Nullable
    Double capSeconds;

    @Option(
            names = "--cap-at-target",
            description =
                    "On aggregates, also stop a peer once it is 20%% past the time that shows"
                            + " flink-mpc's target as met.")
    boolean capAtTarget;

    @Option(names = "--redo", description = "Replace the results of the chosen cells.")
    boolean redo;

    @Option(
            names = "--quick",
            description = "Four workloads, one run, a cap of 20 s; results go to target/.")
    boolean quick;

    @Option(names = "--memory", paramLabel = "MB", description = "For each engine. Default: 4096.")
    int memoryMegabytes = 4096;

    @Mixin Overrides overrides;

    @Mixin Folders folders;

    @Override
    public Integer call() throws Exception {
        if (capSeconds != null && !(capSeconds > 0)) {
            throw new IllegalArgumentException("--cap must be above 0");
        }
        if (quick) {
            folders.divertResults("quick");
        }
        List<String> names = new ArrayList<>(workloadNames);
        boolean overhead = names.isEmpty() || names.contains(Overhead.WORKLOAD);
        if (names.isEmpty()) {
            names.addAll(quick ? QUICK_WORKLOADS : TIMED_GROUPS);
        }
        names.removeIf(Overhead.WORKLOAD::equals);
        List<Workload> workloads = folders.workloads().select(names);
        List<Engine> engines = engines();

        Tuning tuning = new Tuning(memoryMegabytes, Tuning.THREADS, overrides.settings);
        Runner runner = new Runner(folders.checkout, folders.store(), tuning);
        int defaultRuns = quick || folders.tiny ? 1 : 3;
        CellFiller cells =
                new CellFiller(folders.times(), runs == null ? defaultRuns : runs, redo || quick);
        for (Workload workload : workloads) {
            for (Engine engine : engines) {
                if (engine.appliesTo(workload)) {
                    fill(cells, runner, workload, engine);
                }
            }
        }
        if (overhead && engines.contains(Engine.MPC)) {
            fillOverhead(cells, runner);
        }
        Times times = new Times(folders.workloads(), folders.times().read());
        System.out.println(new TimeTables(times).jobTimes());
        return cells.exitStatus();
    }

    private List<Engine> engines() {
        if (engineNames.isEmpty()) {
            return quick ? Engine.COMPARED : List.of(Engine.values());
        }
        return engineNames.stream().map(Engine::parse).distinct().sorted().toList();
    }

    private void fill(CellFiller cells, Runner runner, Workload workload, Engine engine)
            throws Exception {
        double defaultSeconds = quick ? 20 : 150;
        double cap = 1000 * (capSeconds == null ? defaultSeconds : capSeconds);
        double toTarget = millisToTarget(workload, engine);
        // A peer that was stopped past the target has shown enough, even without the margin.
        long enough = (long) Math.min(cap, toTarget);
        long limit = (long) Math.min(cap, TARGET_MARGIN * toTarget);
        cells.fill(
                workload.name(), engine.label(), enough, () -> runner.run(workload, engine, limit));
    }

    private double millisToTarget(Workload workload, Engine engine) throws IOException {
        Cell ours = Cell.of(folders.times().read(), workload.name(), Engine.MPC.label());
        boolean applies =
                capAtTarget
                        && workload.group() == Workload.Group.AGGREGATES
                        && engine.kind() != Kind.MPC
                        && ours.is(Run.Outcome.FINISHED);
        return applies
                ? Targets.aggregates(engine.kind()) * ours.median(Run::jobMillis)
                : Double.POSITIVE_INFINITY;
    }

    private static void fillOverhead(CellFiller cells, Runner runner) throws Exception {
        // The first call builds the command and records its classes.
        runner.run(Overhead.COMMAND);
        for (Overhead program : Overhead.values()) {
            cells.fill(Overhead.WORKLOAD, program.label(), 0, () -> runner.run(program));
        }
    }
}
