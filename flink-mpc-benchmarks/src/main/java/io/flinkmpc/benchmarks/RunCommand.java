package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.report.TimeTables;
import io.flinkmpc.benchmarks.report.Times;
import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Overhead;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.RunSet;
import io.flinkmpc.benchmarks.runs.Runner;
import io.flinkmpc.benchmarks.runs.Runner.Trial;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.runs.Tuning;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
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
    static final int MEMORY_MEGABYTES = 4096;
    static final List<String> TIMED_GROUPS =
            List.of("listings", "aggregates", "easy", "parquet", "cliffs", "outer", "scaling");

    private static final List<String> QUICK_WORKLOADS =
            List.of("line3-two-sided", "line3-wiki-vote", "paths3-enron", "tpch-q3-tenth");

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
                    "Workloads, or the groups listings, aggregates, easy, parquet, cliffs, outer,"
                            + " scaling and overhead. Default: all.")
    List<String> workloadNames = new ArrayList<>();

    @Option(
            names = {"-p", "--workers"},
            split = ",",
            paramLabel = "N",
            defaultValue = "2",
            description = "The parallelisms to run at, each on 2 slots. Default: ${DEFAULT-VALUE}.")
    List<Integer> workerCounts = new ArrayList<>();

    @Option(
            names = "--shared-process",
            description = "Start each engine once for a group of workloads, not once for each run.")
    boolean sharedProcess;

    @Option(names = "--runs", paramLabel = "N", description = "Runs of each cell. Default: 3.")
    @Nullable
    Integer runs;

    @Option(names = "--cap", paramLabel = "SECONDS", description = "Job time limit. Default: 150.")
    @Nullable
    Double capSeconds;

    @Option(
            names = {"--cap-factor", "--cap-at-target"},
            arity = "0..1",
            fallbackValue = "36",
            paramLabel = "N",
            description =
                    "Also stop a peer at N times flink-mpc's job time. Without N:"
                            + " ${FALLBACK-VALUE}.")
    double capFactor = Double.POSITIVE_INFINITY;

    @Option(names = "--redo", description = "Replace the results of the chosen cells.")
    boolean redo;

    @Option(
            names = "--quick",
            description = "Four workloads, one run, a cap of 20 s; results go to target/.")
    boolean quick;

    @Option(names = "--memory", paramLabel = "MB", description = "For each engine. Default: 4096.")
    int memoryMegabytes = MEMORY_MEGABYTES;

    @Mixin Overrides overrides;

    @Mixin Folders folders;

    @Override
    public Integer call() throws Exception {
        if (capSeconds != null && !(capSeconds > 0)) {
            throw new IllegalArgumentException("--cap must be above 0");
        }
        if (!(capFactor >= 1)) {
            throw new IllegalArgumentException("--cap-factor must be at least 1");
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
        List<Setup> setups =
                workerCounts.stream().distinct().map(p -> new Setup(p, sharedProcess)).toList();

        int defaultRuns = quick || folders.tiny ? 1 : 3;
        CellFiller cells =
                new CellFiller(folders.times(), runs == null ? defaultRuns : runs, redo || quick);
        for (Setup setup : setups) {
            for (List<Workload> together : byProcess(workloads)) {
                for (Engine engine : engines) {
                    fill(cells, runner(setup), together, engine);
                }
            }
        }
        if (overhead && engines.contains(Engine.MPC)) {
            fillOverhead(cells, runner(Setup.SMALLEST));
        }
        for (Setup setup : setups) {
            Times times = new Times(folders.workloads(), folders.times().read(), setup);
            System.out.println(times.title() + "\n\n" + new TimeTables(times).jobTimes() + "\n");
        }
        return cells.exitStatus();
    }

    private List<Engine> engines() {
        Set<Engine> engines = EnumSet.noneOf(Engine.class);
        engineNames.forEach(name -> engines.add(Engine.parse(name)));
        if (engines.isEmpty()) {
            engines.addAll(quick ? Engine.COMPARED : List.of(Engine.values()));
        }
        return List.copyOf(engines);
    }

    private Runner runner(Setup setup) {
        Tuning tuning = new Tuning(memoryMegabytes, setup, false, overrides.settings);
        return new Runner(folders.checkout, folders.store(), tuning);
    }

    private Collection<List<Workload>> byProcess(List<Workload> workloads) {
        return workloads.stream()
                .collect(
                        Collectors.groupingBy(
                                one -> sharedProcess ? one.group().label() : one.name(),
                                LinkedHashMap::new,
                                Collectors.toList()))
                .values();
    }

    private void fill(CellFiller cells, Runner runner, List<Workload> workloads, Engine engine)
            throws Exception {
        Setup setup = runner.tuning().setup();
        Map<String, Long> caps = new LinkedHashMap<>();
        List<Trial> trials = new ArrayList<>();
        for (Workload workload : workloads) {
            if (engine.appliesTo(workload)) {
                long cap = capMillis(workload, engine, setup);
                caps.put(workload.name(), cap);
                trials.add(new Trial(workload, cap));
            }
        }
        cells.fill(
                caps,
                engine.label(),
                setup,
                due ->
                        runner.run(
                                trials.stream()
                                        .filter(trial -> due.contains(trial.workload().name()))
                                        .toList(),
                                engine));
    }

    private long capMillis(Workload workload, Engine engine, Setup setup) throws IOException {
        double defaultSeconds = quick ? 20 : 150;
        double cap = 1000 * (capSeconds == null ? defaultSeconds : capSeconds);
        RunSet ours = RunSet.of(folders.times().read(), workload.name(), Engine.MPC.label(), setup);
        if (engine.kind() != Kind.MPC && ours.is(Run.Outcome.FINISHED)) {
            cap = Math.min(cap, capFactor * Math.max(1, ours.median(Run::jobMillis)));
        }
        return (long) cap;
    }

    private static void fillOverhead(CellFiller cells, Runner runner) throws Exception {
        // The first call builds the command and records its classes.
        runner.run(Overhead.COMMAND);
        for (Overhead program : Overhead.values()) {
            cells.fill(
                    Map.of(Overhead.WORKLOAD, 0L),
                    program.label(),
                    Setup.SMALLEST,
                    due -> List.of(runner.run(program)));
        }
    }
}
