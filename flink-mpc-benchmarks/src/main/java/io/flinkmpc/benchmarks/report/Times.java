package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.RunSet;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workload.Group;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.util.List;
import java.util.Optional;

/** The timed runs of one setup, looked up by workload and engine. */
public record Times(Workloads workloads, List<Run> runs, Setup setup) {
    static final List<Group> GROUPS =
            List.of(
                    Group.LISTINGS,
                    Group.AGGREGATES,
                    Group.EASY,
                    Group.PARQUET,
                    Group.CLIFFS,
                    Group.OUTER);

    public Times {
        runs = runs.stream().filter(run -> run.setup().equals(setup)).toList();
    }

    /** The setup in words. */
    public String title() {
        return "p = %d, a process for each %s"
                .formatted(setup.workers(), setup.sharedProcess() ? "group" : "run");
    }

    RunSet cell(Workload workload, Engine engine) {
        return RunSet.of(runs, workload.name(), engine.label(), setup);
    }

    /** The workloads of the main table that have any run. */
    List<Workload> measured() {
        return GROUPS.stream().flatMap(group -> measured(group).stream()).toList();
    }

    /** flink-mpc, and those of the engines that it is compared with that have any run. */
    List<Engine> engines() {
        return Engine.COMPARED.stream()
                .filter(
                        engine ->
                                engine == Engine.MPC
                                        || runs.stream()
                                                .anyMatch(
                                                        run -> run.engine().equals(engine.label())))
                .toList();
    }

    /** The systems that have any run beside ours. */
    List<Kind> peers() {
        return engines().stream().skip(1).map(Engine::kind).distinct().toList();
    }

    /** The workloads of a group that have any run. */
    List<Workload> measured(Group group) {
        return workloads.in(group).stream().filter(this::isMeasured).toList();
    }

    boolean isMeasured(Workload workload) {
        return runs.stream().anyMatch(run -> run.workload().equals(workload.name()));
    }

    /** The cells of a peer: for Flink SQL, both versions. */
    private List<RunSet> cells(Workload workload, Kind system) {
        return engines().stream()
                .skip(1)
                .filter(engine -> engine.kind() == system)
                .map(engine -> cell(workload, engine))
                .toList();
    }

    Optional<Speedup> speedup(Workload workload, Kind peer) {
        return Speedup.of(cell(workload, Engine.MPC), cells(workload, peer), Run::jobMillis);
    }

    /** The speed-ups of a group, where there are any. */
    List<Speedup> speedups(Group group, Kind peer) {
        return workloads.in(group).stream().flatMap(one -> speedup(one, peer).stream()).toList();
    }

    static String title(Kind system) {
        return switch (system) {
            case MPC -> "flink-mpc";
            case FLINK -> "Flink SQL";
            case SPARK -> "Spark";
            case DUCKDB -> "DuckDB";
        };
    }

    static String title(Group group) {
        return switch (group) {
            case LISTINGS -> "hard listings";
            case AGGREGATES -> "aggregates";
            case EASY -> "easy joins";
            case PARQUET -> "Parquet tables";
            case CLIFFS -> "comparisons, top-k and pairs";
            case OUTER -> "outer, anti and range joins";
            case SCALING, SKEW -> "other sizes";
        };
    }
}
