package io.flinkmpc.benchmarks.sessions;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.sql.MpcSql;
import io.flinkmpc.sql.MpcSqlResult;
import java.util.Collections;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;

/** flink-mpc through {@link MpcSql}, on the same cluster and tables as Flink SQL. */
final class MpcSession extends FlinkSession {
    private final Algorithm algorithm;
    private final int parallelism;
    @Nullable private MpcSqlResult lastPlan;

    MpcSession(Request request) throws Exception {
        super(request);
        algorithm = Algorithm.parse(request.algorithm());
        parallelism = Integer.parseInt(request.settings().getOrDefault("parallelism.default", "1"));
    }

    @Override
    Table plan(StreamTableEnvironment environment, String sql) {
        // Strict, so that a join which was left to Flink is never counted as ours.
        lastPlan =
                MpcSql.on(environment)
                        .parallelism(parallelism)
                        .algorithm(algorithm)
                        .strict(true)
                        .plan(sql);
        return lastPlan.table();
    }

    /** Flink's metrics count our pages, not the tuples in them, so this reads the load report. */
    @Override
    public TaskLoad taskLoad() throws Exception {
        LoadReport report =
                Objects.requireNonNull(lastPlan).report(lastJob().getJobExecutionResult().get());
        return new TaskLoad(
                report.algorithm(),
                report.workers(),
                report.peakLoad(),
                Collections.max(report.emitted()),
                report.rounds().stream()
                        .flatMap(round -> round.bytes().stream())
                        .mapToLong(Long::longValue)
                        .sum());
    }
}
