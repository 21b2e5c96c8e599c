package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Cell;
import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workload.Group;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.util.List;
import java.util.Optional;

/** Timed runs, looked up by workload and engine. */
public record Times(Workloads workloads, List<Run> runs) {
    static final List<Kind> PEERS = List.of(Kind.FLINK, Kind.SPARK, Kind.DUCKDB);
    static final List<Group> GROUPS = List.of(Group.LISTINGS, Group.AGGREGATES, Group.EASY);

    Cell cell(Workload workload, Engine engine) {
        return Cell.of(runs, workload.name(), engine.label());
    }

    /** The workloads of a group that have any run. */
    List<Workload> measured(Group group) {
        return workloads.in(group).stream().filter(this::isMeasured).toList();
    }

    boolean isMeasured(Workload workload) {
        return runs.stream().anyMatch(run -> run.workload().equals(workload.name()));
    }

    /** The cells of a system: for Flink SQL, both versions. */
    List<Cell> cells(Workload workload, Kind system) {
        return Engine.COMPARED.stream()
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
            case SCALING, SKEW -> "other sizes";
        };
    }
}
