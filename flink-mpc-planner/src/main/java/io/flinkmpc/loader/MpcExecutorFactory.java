package io.flinkmpc.loader;

import org.apache.flink.annotation.Internal;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.delegation.Executor;
import org.apache.flink.table.delegation.StreamExecutorFactory;

/** Makes Flink's own executors, whose factory was listed by the loader too. */
@Internal
public final class MpcExecutorFactory extends StandIn implements StreamExecutorFactory {
    @Override
    public Executor create(Configuration configuration) {
        return executors().create(configuration);
    }

    @Override
    public Executor create(StreamExecutionEnvironment environment) {
        return executors().create(environment);
    }

    private static StreamExecutorFactory executors() {
        return flinks("DelegateExecutorFactory", StreamExecutorFactory.class);
    }
}
