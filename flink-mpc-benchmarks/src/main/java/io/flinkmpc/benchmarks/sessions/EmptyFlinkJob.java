package io.flinkmpc.benchmarks.sessions;

import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;

/** The least that a Flink program can do: start an embedded cluster and drop one record. */
public final class EmptyFlinkJob {
    private EmptyFlinkJob() {}

    /** Takes no arguments. */
    public static void main(String[] arguments) throws Exception {
        StreamExecutionEnvironment environment = environment();
        environment.fromSequence(1, 1).sinkTo(new DiscardingSink<>());
        environment.execute();
    }

    /** A batch environment whose cluster has two slots and listens on loopback only. */
    public static StreamExecutionEnvironment environment() {
        Configuration configuration = new Configuration();
        configuration.set(RestOptions.BIND_ADDRESS, "127.0.0.1");
        configuration.setString("jobmanager.bind-host", "127.0.0.1");
        configuration.setString("taskmanager.bind-host", "127.0.0.1");
        configuration.setString("taskmanager.numberOfTaskSlots", "2");
        StreamExecutionEnvironment environment =
                StreamExecutionEnvironment.createLocalEnvironment(1, configuration);
        return environment.setRuntimeMode(RuntimeExecutionMode.BATCH);
    }
}
