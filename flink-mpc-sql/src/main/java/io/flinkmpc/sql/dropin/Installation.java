package io.flinkmpc.sql.dropin;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.MpcSqlOptions;
import io.flinkmpc.sql.bridge.JoinRuns;
import io.flinkmpc.sql.bridge.OptimizerHook;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.internal.TableEnvironmentImpl;
import org.apache.flink.table.delegation.Planner;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** flink-mpc in one planner: it reads the settings, and remembers the joins for their reports. */
@Internal
public final class Installation implements OptimizerHook.Owner {
    /** A join keeps its part of the job graph alive, and an environment may live for months. */
    public static final int REMEMBERED_JOINS = 1000;

    private static final Logger LOG = LoggerFactory.getLogger(Installation.class);

    private final TableConfig config;
    private final Deque<MpcResult<?>> joins = new ConcurrentLinkedDeque<>();
    private final ReportLog reportLog;
    private volatile boolean onByDefault;
    private volatile Observer observer = new Observer() {};

    /** Hears of each query while it is planned. Its exceptions fail the query. */
    @Internal
    public interface Observer {
        /** Whether queries without a join are rewritten too, as {@code MpcSql.plan} does. */
        default boolean wantsEveryQuery() {
            return false;
        }

        /** Gives the fault for which Flink is about to run a whole query. */
        default void failed(Throwable fault) {}

        /** The job may hold our operators: a join, or only the CSV parser under Flink's joins. */
        default void rewritten() {}

        /** Gives the joins that flink-mpc will run; there is at least one. */
        default void split(List<SplitQuery.Part> parts) {}

        /** Gives the line that is logged when Flink runs a join. */
        default void leftToFlink(String line) {}
    }

    private Installation(TableConfig config) {
        this.config = config;
        this.reportLog = new ReportLog(config, this::report);
    }

    /** Installs flink-mpc in an environment, turned on unless a setting says otherwise. */
    public static Installation in(TableEnvironment tables) {
        if (!(tables instanceof TableEnvironmentImpl environment)) {
            throw new QueryException("Create the environment with TableEnvironment.create");
        }
        Installation installation = in(environment.getPlanner(), tables.getConfig());
        if (!installation.onByDefault) {
            installation.onByDefault = true;
            SetStatements.allowIn(environment.getPlanner());
        }
        return installation;
    }

    /** Installs flink-mpc in a planner, turned off until a setting says otherwise. */
    public static Installation in(Planner planner, TableConfig config) {
        Installation fresh = new Installation(config);
        if (config.get(ExecutionOptions.RUNTIME_MODE) != RuntimeExecutionMode.BATCH) {
            LOG.debug("flink-mpc leaves a streaming environment alone");
            return fresh;
        }
        OptimizerHook hook = OptimizerHook.of(planner);
        if (hook.owner().orElse(null) instanceof Installation earlier) {
            return earlier;
        }
        hook.attach(fresh);
        // registerJobListener would also name the class in the job's settings, to be made anew.
        hook.environment().getJobListeners().add(fresh.reportLog);
        return fresh;
    }

    /** Replaces the observer. */
    public void observe(Observer newObserver) {
        observer = newObserver;
    }

    /** The report of those remembered joins that a finished job has run. */
    public Optional<LoadReport> report(JobExecutionResult job) {
        List<LoadReport> reports =
                JoinRuns.reportsOf(joins, job.getAllAccumulatorResults(), job.getNetRuntime());
        return reports.isEmpty() ? Optional.empty() : Optional.of(LoadReport.merge(reports));
    }

    /** Waits until the latest job has ended, and its report has been logged and saved. */
    public void awaitReport() {
        reportLog.await();
    }

    private void remember(MpcResult<?> join) {
        joins.add(join);
        while (joins.size() > REMEMBERED_JOINS) {
            joins.poll();
        }
        reportLog.watch();
    }

    @Override
    public boolean isEnabled() {
        return config.getOptional(MpcSqlOptions.ENABLED).orElse(onByDefault);
    }

    @Override
    public Optional<SplitOptions> options(boolean hasJoin, boolean mayBeShared) {
        if (!isEnabled() || !(hasJoin || mayBeShared || observer.wantsEveryQuery())) {
            return Optional.empty();
        }
        if (CallStack.has("compilePlan")) {
            String reason = "every join: a compiled plan holds only Flink's operators";
            planned(List.of(), hasJoin ? List.of(reason) : List.of());
            return Optional.empty();
        }
        Algorithm algorithm = Algorithm.parse(config.get(MpcSqlOptions.ALGORITHM));
        return Optional.of(new SplitOptions(workers(), algorithm, false, this::remember));
    }

    private OptionalInt workers() {
        Optional<Integer> workers = config.getOptional(MpcSqlOptions.PARALLELISM);
        int most = Transformation.UPPER_BOUND_MAX_PARALLELISM;
        if (workers.filter(count -> count < 1 || count > most).isPresent()) {
            throw new QueryException(
                    "%s must be from 1 to %s, not %s"
                            .formatted(MpcSqlOptions.PARALLELISM.key(), most, workers.get()));
        }
        return workers.map(OptionalInt::of).orElse(OptionalInt.empty());
    }

    @Override
    public void optimising(boolean insert) {
        reportLog.expect(insert);
    }

    @Override
    public void planned(List<SplitQuery.Part> parts, List<String> leftToFlink) {
        if (!leftToFlink.isEmpty()) {
            if (config.get(MpcSqlOptions.STRICT)) {
                throw new QueryException(
                        "Strict mode, but Flink would run:\n  " + String.join("\n  ", leftToFlink));
            }
            String line = oneLine("Joins left to Flink: " + String.join("; ", leftToFlink));
            LOG.info("{}", line);
            observer.leftToFlink(line);
        }
        observer.rewritten();
        if (!parts.isEmpty()) {
            observer.split(parts);
        }
    }

    @Override
    public void failed(Throwable fault) {
        String reason = fault instanceof QueryException ? fault.getMessage() : fault.toString();
        if (config.get(MpcSqlOptions.STRICT)) {
            throw new QueryException(
                    "Strict mode, but flink-mpc cannot plan the query: " + reason, fault);
        }
        observer.failed(fault);
        String line = oneLine("Flink runs the whole query, as flink-mpc cannot plan it: " + reason);
        LOG.warn("{}", line);
        LOG.debug("The fault in planning", fault);
        observer.leftToFlink(line);
    }

    private static String oneLine(String text) {
        return text.replaceAll("\\s*\\R\\s*", " ");
    }
}
