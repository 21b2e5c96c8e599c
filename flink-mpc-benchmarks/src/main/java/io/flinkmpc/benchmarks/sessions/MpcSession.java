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
    @Nullable private MpcSqlResult lastPlan;
    private volatile boolean leftToFlink;

    MpcSession(Request request) throws Exception {
        super(request);
        algorithm = Algorithm.parse(request.algorithm());
    }

    @Override
    Table plan(StreamTableEnvironment environment, String sql, int parallelism) {
        leftToFlink = false;
        lastPlan = MpcSql.on(environment).parallelism(parallelism).algorithm(algorithm).plan(sql);
        leftToFlink = !lastPlan.leftToFlink().isEmpty();
        return lastPlan.table();
    }

    @Override
    public boolean leftToFlink() {
        return leftToFlink;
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
                report.rounds().stream().mapToLong(LoadReport.Round::load).sum(),
                Collections.max(report.emitted()),
                report.rounds().stream()
                        .flatMap(round -> round.bytes().stream())
                        .mapToLong(Long::longValue)
                        .sum());
    }
}
