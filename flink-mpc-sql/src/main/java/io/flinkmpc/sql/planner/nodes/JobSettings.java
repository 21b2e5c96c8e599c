package io.flinkmpc.sql.planner.nodes;

import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.BatchExecutionOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.config.ExecutionConfigOptions;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The settings of the job that a planner's statement will become. */
@Internal
public final class JobSettings {
    private static final Logger LOG = LoggerFactory.getLogger(JobSettings.class);

    private final PlannerBase planner;
    private final Configuration settings;

    @SuppressWarnings("deprecation") // A plain TableEnvironment shows it nowhere else.
    public JobSettings(PlannerBase planner) {
        this.planner = planner;
        this.settings = Configuration.fromMap(planner.getExecEnv().getConfiguration().toMap());
        settings.addAll(planner.getTableConfig().getConfiguration());
        int forTables =
                settings.get(ExecutionConfigOptions.TABLE_EXEC_RESOURCE_DEFAULT_PARALLELISM);
        if (forTables > 0) {
            settings.set(CoreOptions.DEFAULT_PARALLELISM, forTables);
        }
    }

    /** p: as asked for, or else the most tasks that a join of Flink's could get. */
    public int workers(OptionalInt asked) {
        int workers = asked.orElseGet(this::mostTasks);
        int allowed = settings.get(PipelineOptions.MAX_PARALLELISM);
        if (allowed < 1 || workers <= allowed) {
            return workers;
        }
        if (asked.isPresent()) {
            LOG.warn(
                    "flink-mpc takes {} workers and not {}, since {} allows no more",
                    allowed,
                    workers,
                    PipelineOptions.MAX_PARALLELISM.key());
        }
        return allowed;
    }

    private int mostTasks() {
        int ofJob = settings.get(CoreOptions.DEFAULT_PARALLELISM);
        // The type of the scheduler is another class in Flink 2.
        String scheduler = settings.getString(JobManagerOptions.SCHEDULER.key(), "");
        boolean adaptive =
                settings.get(BatchExecutionOptions.ADAPTIVE_AUTO_PARALLELISM_ENABLED)
                        && !List.of("default", "ng").contains(scheduler.toLowerCase(Locale.ROOT));
        if (!adaptive) {
            return Math.max(1, ofJob);
        }
        ConfigOption<Integer> limit =
                BatchExecutionOptions.ADAPTIVE_AUTO_PARALLELISM_MAX_PARALLELISM;
        return settings.getOptional(limit).orElse(ofJob > 0 ? ofJob : limit.defaultValue());
    }

    /** The options of the job, as our operators will see them. */
    ReadableConfig options() {
        return settings;
    }

    /**
     * An environment to add a join's operators to. In the user's they would be run by its next
     * {@code execute()}, whether or not anything reads the table.
     */
    StreamExecutionEnvironment scratchEnvironment() {
        Configuration copy = new Configuration(settings);
        // A new environment would make the user's listeners again, which not all of them allow.
        copy.removeConfig(DeploymentOptions.JOB_LISTENERS);
        copy.set(CoreOptions.DEFAULT_PARALLELISM, mostTasks());
        copy.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.BATCH);
        return new StreamExecutionEnvironment(copy, planner.getFlinkContext().getClassLoader());
    }
}
