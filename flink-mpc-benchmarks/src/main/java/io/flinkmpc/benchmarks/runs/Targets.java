package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.Request.Kind;

/** How many times faster than its peers flink-mpc sets out to be, in job time. */
public final class Targets {
    private Targets() {}

    /** For the geometric mean of the hard listings. DuckDB may be twice as fast. */
    public static double listings(Kind peer) {
        return switch (peer) {
            case MPC -> 1;
            case FLINK -> 5;
            case SPARK -> 3;
            case DUCKDB -> 0.5;
        };
    }

    /** For each aggregate. */
    public static double aggregates(Kind peer) {
        return switch (peer) {
            case MPC -> 1;
            case FLINK -> 30;
            case SPARK -> 15;
            case DUCKDB -> 10;
        };
    }
}
