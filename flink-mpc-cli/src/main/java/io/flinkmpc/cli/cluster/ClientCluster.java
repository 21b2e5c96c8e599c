package io.flinkmpc.cli.cluster;

import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The cluster of {@code flink run}, of the web UI or of application mode. */
public final class ClientCluster implements Cluster {
    private final Configuration settings;
    private final boolean attached;

    /** Adds the job's settings to those of Flink's client. */
    public ClientCluster(Configuration settings) {
        this.settings = settings;
        this.attached = newJob().getConfiguration().get(DeploymentOptions.ATTACHED);
    }

    /** Whether Flink's client has called the main method, and so owns the process. */
    public static boolean isInCharge() {
        return !StreamExecutionEnvironment.areExplicitEnvironmentsAllowed();
    }

    @Override
    public StreamExecutionEnvironment newJob() {
        return StreamExecutionEnvironment.getExecutionEnvironment(settings);
    }

    @Override
    public boolean isAttached() {
        return attached;
    }
}
