package io.flinkmpc.sql;

import io.flinkmpc.LoadReport;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.util.TestStreamEnvironment;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;

/** Runs the jobs of all tests on one small cluster, which ends with the JVM. */
abstract class ClusterTest {
    private static final MiniCluster CLUSTER = start();

    private static MiniCluster start() {
        Configuration settings =
                Configuration.fromMap(
                        Map.of(
                                "rest.bind-address", "127.0.0.1",
                                "jobmanager.bind-host", "127.0.0.1",
                                "taskmanager.bind-host", "127.0.0.1",
                                "taskmanager.memory.network.min", "256m",
                                "taskmanager.memory.network.max", "256m",
                                "taskmanager.memory.managed.size", "512m"));
        MiniCluster cluster =
                new MiniCluster(
                        new MiniClusterConfiguration.Builder()
                                .setConfiguration(settings)
                                .withRandomPorts()
                                .setNumSlotsPerTaskManager(2)
                                .build());
        try {
            cluster.start();
        } catch (Exception e) {
            throw new IllegalStateException("The test cluster did not start", e);
        }
        return cluster;
    }

    static StreamExecutionEnvironment newEnvironment() {
        StreamExecutionEnvironment environment = new TestStreamEnvironment(CLUSTER, 2);
        environment.setRuntimeMode(RuntimeExecutionMode.BATCH);
        return environment;
    }

    static StreamTableEnvironment newTables() {
        return StreamTableEnvironment.create(newEnvironment());
    }

    static List<Row> rowsOf(Table table) {
        return CollectionUtil.iteratorToList(table.execute().collect());
    }

    /** Runs a query, drops its rows and returns its load report. */
    static LoadReport reportOf(MpcSqlResult query) throws Exception {
        TableResult job =
                query.table().executeInsert(TableDescriptor.forConnector("blackhole").build());
        return query.report(job.getJobClient().orElseThrow().getJobExecutionResult().get());
    }

    /** Registers a file of comma-separated values, in which {@code \N} is NULL. */
    static void createCsvTable(
            StreamTableEnvironment tables, String name, String columns, Path file) {
        tables.executeSql(
                """
                CREATE TABLE %s (%s) WITH ('connector' = 'filesystem', 'path' = '%s',
                  'format' = 'csv', 'csv.null-literal' = '\\N')
                """
                        .formatted(name, columns, file.toUri()));
    }
}
