package io.flinkmpc.sql;

import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;

/** Makes environments without the DataStream API, whose jobs run on the tests' cluster. */
final class PlainTables extends StreamExecutionEnvironment {
    private PlainTables() {}

    static TableEnvironment create(RuntimeExecutionMode mode) {
        Configuration settings = new Configuration();
        settings.setString("execution.runtime-mode", mode.name());
        initializeContextEnvironment(unused -> ClusterTest.newEnvironment().setRuntimeMode(mode));
        try {
            return TableEnvironment.create(
                    EnvironmentSettings.newInstance().withConfiguration(settings).build());
        } finally {
            resetContextEnvironment();
        }
    }
}
