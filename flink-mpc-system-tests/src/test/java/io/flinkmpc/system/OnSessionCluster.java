package io.flinkmpc.system;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the tests of a subclass on a session cluster of each Flink version. */
@ParameterizedClass(name = "Flink {0}")
@MethodSource(Project.FLINK_VERSIONS)
abstract class OnSessionCluster {
    static Cluster cluster;

    @Parameter String version;
    @TempDir Path folder;

    @BeforeParameterizedClassInvocation
    static void start(String version) throws Exception {
        cluster = new Cluster(version);
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        if (cluster != null) {
            cluster.close();
            cluster = null;
        }
    }
}
