package io.flinkmpc.benchmarks.sessions;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.test.util.MiniClusterPipelineExecutorServiceLoader;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;

/** Flink SQL, 1.20 or 2.x, on an embedded cluster that stays up from one query to the next. */
class FlinkSession implements Session {
    private final MiniCluster cluster;
    private final StreamTableEnvironment tables;
    @Nullable private JobClient lastJob;

    FlinkSession(Request request) throws Exception {
        Configuration configuration = Configuration.fromMap(request.settings());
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
        tables.executeSql(
                """
                CREATE TABLE %s (%s) WITH ('connector' = 'filesystem', 'path' = '%s',
                  'format' = 'csv', 'csv.field-delimiter' = '%s', 'csv.null-literal' = '%s')
                """
                        .formatted(
                                table.name(),
                                table.schema(),
                                table.escapedFolder(),
                                StoredTable.DELIMITER,
                                StoredTable.NULL));
        FlinkStatistics.store(table, tables);
    }

    @Override
    public List<Object[]> query(String sql) throws Exception {
        OperatorCounters.clear();
        TableResult result = plan(tables, sql).execute();
        lastJob = result.getJobClient().orElseThrow();
        return CollectionUtil.iteratorToList(result.collect()).stream()
                .map(FlinkSession::values)
                .toList();
    }

    private static Object[] values(Row row) {
        Object[] values = new Object[row.getArity()];
        Arrays.setAll(values, row::getField);
        return values;
    }

    /** The table that answers a query. */
    Table plan(StreamTableEnvironment environment, String sql) {
        return environment.sqlQuery(sql);
    }

    final JobClient lastJob() {
        return Objects.requireNonNull(lastJob, "No query has run");
    }

    @Override
    public TaskLoad taskLoad() throws Exception {
        lastJob().getJobExecutionResult().get();
        return OperatorCounters.taskLoad(
                cluster.getArchivedExecutionGraph(lastJob().getJobID()).get());
    }
}
