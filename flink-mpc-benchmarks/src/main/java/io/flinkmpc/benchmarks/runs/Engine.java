package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.Algorithm;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.core.hypergraph.QueryClass;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** The columns of the benchmark: a system in one version, and for flink-mpc one algorithm. */
public enum Engine {
    MPC("mpc", "flink-mpc", Algorithm.AUTO),
    MPC_OUTPUT_OPTIMAL("mpc-output-optimal", "`output-optimal`", Algorithm.OUTPUT_OPTIMAL),
    MPC_INSTANCE_OPTIMAL("mpc-instance-optimal", "`instance-optimal`", Algorithm.INSTANCE_OPTIMAL),
    FLINK_1("flink-1.20", "Flink SQL 1.20", Kind.FLINK, Distribution.FLINK_1),
    FLINK_2("flink-2.3", "Flink SQL 2.3", Kind.FLINK, Distribution.FLINK_2),
    SPARK("spark", "Spark", Kind.SPARK, Distribution.SPARK),
    DUCKDB("duckdb", "DuckDB", Kind.DUCKDB, Distribution.DUCKDB);

    /** flink-mpc as users run it, and its peers. */
    public static final List<Engine> COMPARED = List.of(MPC, FLINK_1, FLINK_2, SPARK, DUCKDB);

    private final String label;
    private final String title;
    private final Kind kind;
    private final Distribution distribution;
    private final Algorithm algorithm;

    Engine(String label, String title, Algorithm algorithm) {
        this(label, title, Kind.MPC, Distribution.FLINK_1, algorithm);
    }

    Engine(String label, String title, Kind kind, Distribution distribution) {
        this(label, title, kind, distribution, Algorithm.AUTO);
    }

    Engine(String label, String title, Kind kind, Distribution distribution, Algorithm algorithm) {
        this.label = label;
        this.title = title;
        this.kind = kind;
        this.distribution = distribution;
        this.algorithm = algorithm;
    }

    /** Finds an engine by its label. */
    public static Engine parse(String label) {
        for (Engine engine : values()) {
            if (engine.label.equals(label)) {
                return engine;
            }
        }
        throw new IllegalArgumentException(
                "Unknown engine '%s'. Choose from: %s"
                        .formatted(
                                label,
                                Arrays.stream(values())
                                        .map(Engine::label)
                                        .collect(Collectors.joining(", "))));
    }

    /** The name on the command line and in results. */
    public String label() {
        return label;
    }

    /** The name in tables. */
    public String title() {
        return title;
    }

    /** The system behind this engine. */
    public Kind kind() {
        return kind;
    }

    /** Whether this engine is measured on a workload: a forced algorithm must fit the query. */
    public boolean appliesTo(Workload workload) {
        if (algorithm == Algorithm.AUTO) {
            return true;
        }
        QueryClass widest =
                algorithm == Algorithm.INSTANCE_OPTIMAL
                        ? QueryClass.R_HIERARCHICAL
                        : QueryClass.ACYCLIC;
        return workload.queryClass().isWithin(widest) && workload.group() != Workload.Group.SCALING;
    }

    Distribution distribution() {
        return distribution;
    }

    Algorithm algorithm() {
        return algorithm;
    }
}
