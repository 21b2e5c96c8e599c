package io.flinkmpc.sql;

import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;

/**
 * The settings of {@link MpcSql#install} and of the planner jar. They are read from the table
 * configuration whenever a query is planned.
 */
public final class MpcSqlOptions {
    /** Whether batch queries use flink-mpc. */
    public static final ConfigOption<Boolean> ENABLED =
            ConfigOptions.key("mpc.sql.enabled")
                    .booleanType()
                    .noDefaultValue()
                    .withDescription(
                            "Whether batch queries use flink-mpc. The default is true after"
                                    + " MpcSql.install, and false with the planner jar alone.");

    /** Whether a join that would be left to Flink is an error. */
    public static final ConfigOption<Boolean> STRICT =
            ConfigOptions.key("mpc.sql.strict")
                    .booleanType()
                    .defaultValue(false)
                    .withDescription("Whether a join that would be left to Flink is an error.");

    /** The number of workers of each join. */
    public static final ConfigOption<Integer> PARALLELISM =
            ConfigOptions.key("mpc.parallelism")
                    .intType()
                    .noDefaultValue()
                    .withDescription(
                            "The number of workers of each join, p. The default is the most"
                                    + " tasks that a join of Flink's could get.");

    /** The algorithm of every join, by its label. */
    public static final ConfigOption<String> ALGORITHM =
            ConfigOptions.key("mpc.algorithm")
                    .stringType()
                    .defaultValue("auto")
                    .withDescription("The algorithm of every join, such as hypercube.");

    /** A folder for the jobs' load reports. */
    public static final ConfigOption<String> REPORT_DIR =
            ConfigOptions.key("mpc.sql.report-dir")
                    .stringType()
                    .noDefaultValue()
                    .withDescription(
                            "A folder or URI in which the client writes each job's load report, as"
                                    + " JOB_ID.html and JOB_ID.json.");

    private MpcSqlOptions() {}
}
