package io.flinkmpc.benchmarks.sessions;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.api.config.ExecutionConfigOptions;
import org.apache.flink.test.util.MiniClusterPipelineExecutorServiceLoader;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;

/** Flink SQL, 1.20 or 2.x, on an embedded cluster that stays up from one query to the next. */
class FlinkSession implements Session {
    /** More tasks would load no more classes, and take longer than many a timed query. */
    private static final int MOST_WARM_UP_WORKERS = 16;

    private final int workers;
    private final MiniCluster cluster;
    private final StreamTableEnvironment tables;
    @Nullable private volatile JobClient lastJob;

    FlinkSession(Request request) throws Exception {
        Configuration configuration = Configuration.fromMap(request.settings());
        workers = configuration.get(CoreOptions.DEFAULT_PARALLELISM);
        if (request.countRecords()) {
            OperatorCounters.enable(configuration);
        }
        cluster =
                new MiniCluster(
                        new MiniClusterConfiguration.Builder()
                                .setConfiguration(configuration)
                                .setNumSlotsPerTaskManager(
                                        configuration.get(TaskManagerOptions.NUM_TASK_SLOTS))
                                .build());
        cluster.start();
        MiniClusterPipelineExecutorServiceLoader.updateConfigurationForMiniCluster(
                configuration, List.of(), List.of());
        tables =
                StreamTableEnvironment.create(
                        new StreamExecutionEnvironment(
                                new MiniClusterPipelineExecutorServiceLoader(cluster),
                                configuration,
                                FlinkSession.class.getClassLoader()),
                        EnvironmentSettings.newInstance()
                                .inBatchMode()
                                .withConfiguration(configuration)
                                .build());
    }

    @Override
    public void register(StoredTable table) throws Exception {
        create(table);
        FlinkStatistics.store(table, tables);
    }

    /** Makes a table known, without statistics. */
    final void create(StoredTable table) {
        String format =
                table.parquet()
                        ? "'format' = 'parquet'"
                        : "'format' = 'csv', 'csv.field-delimiter' = '%s', 'csv.null-literal' = '%s'"
                                .formatted(StoredTable.DELIMITER, StoredTable.NULL);
        tables.executeSql(
                "CREATE TABLE %s (%s) WITH ('connector' = 'filesystem', 'path' = '%s', %s)"
                        .formatted(table.name(), table.schema(), table.escapedFolder(), format));
    }

    @Override
    public void drop(StoredTable table) {
        tables.executeSql("DROP TABLE " + table.name());
    }

    @Override
    public void warmUp(String sql) throws Exception {
        ConfigOption<Integer> option =
                ExecutionConfigOptions.TABLE_EXEC_RESOURCE_DEFAULT_PARALLELISM;
        int timed = tables.getConfig().get(option);
        tables.getConfig().set(option, Math.min(timed, MOST_WARM_UP_WORKERS));
        query(sql, Math.min(workers, MOST_WARM_UP_WORKERS));
        tables.getConfig().set(option, timed);
    }

    @Override
    public List<Object[]> query(String sql) throws Exception {
        return query(sql, workers);
    }

    private List<Object[]> query(String sql, int parallelism) {
        OperatorCounters.clear();
        TableResult result = plan(tables, sql, parallelism).execute();
        lastJob = result.getJobClient().orElseThrow();
        return CollectionUtil.iteratorToList(result.collect()).stream()
                .map(FlinkSession::values)
                .toList();
    }

    /** Runs an insert that starts with {@link Request#INTO_BLACKHOLE}, and so gives no rows. */
    final List<Object[]> insertIntoBlackhole(String insert) throws Exception {
        Table rows = tables.sqlQuery(insert.substring(Request.INTO_BLACKHOLE.length()));
        TableResult result = rows.executeInsert(TableDescriptor.forConnector("blackhole").build());
        lastJob = result.getJobClient().orElseThrow();
        result.await();
        return List.of();
    }

    final StreamTableEnvironment tables() {
        return tables;
    }

    /** The last query's job, once it has ended. */
    final AccessExecutionGraph lastGraph() throws Exception {
        lastJob().getJobExecutionResult().exceptionally(cancelled -> null).get();
        return cluster.getArchivedExecutionGraph(lastJob().getJobID()).get();
    }

    private static Object[] values(Row row) {
        Object[] values = new Object[row.getArity()];
        Arrays.setAll(values, row::getField);
        return values;
    }

    /** The table that answers a query. Flink SQL has its parallelism from the settings. */
    Table plan(StreamTableEnvironment environment, String sql, int parallelism) {
        return environment.sqlQuery(sql);
    }

    final JobClient lastJob() {
        return Objects.requireNonNull(lastJob, "No query has run");
    }

    @Override
    public TaskLoad taskLoad() throws Exception {
        return OperatorCounters.taskLoad(lastGraph());
    }
}
