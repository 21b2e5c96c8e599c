package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.tpch.Tpch;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * One distribution often runs both client and cluster, and Flink 2's JobManager uses the loader.
 */
class SwappedClusterIT {
    @Test
    void flinksAdaptiveJoinAndOursBothRun(@TempDir Path folder) throws Exception {
        Path graph = Files.writeString(folder.resolve("g"), "1,2\n2,3\n2,4\n");
        String join = "SELECT a.x, b.y FROM g a JOIN g b ON a.y = b.x";

        try (Cluster cluster = new Cluster("2.3.0", "--loader", "mpc", "--taskmanagers", "1")) {
            Gateway gateway = new Gateway(cluster.startGateway());
            gateway.run("SET 'execution.runtime-mode' = 'batch'");
            gateway.run("SET 'table.optimizer.join.broadcast-threshold' = '-1'");
            gateway.run("SET 'table.exec.disabled-operators' = 'NestedLoopJoin'");
            gateway.run("CREATE TABLE g (x INT, y INT)" + Tpch.csvAt(graph));

            assertThat(gateway.run("EXPLAIN " + join).get(0)).contains("AdaptiveJoin");
            assertThat(gateway.run(join)).containsExactlyInAnyOrder("1,3", "1,4");
            gateway.run("SET 'mpc.sql.enabled' = 'true'");
            gateway.run("SET 'mpc.sql.strict' = 'true'");
            assertThat(gateway.run(join)).containsExactlyInAnyOrder("1,3", "1,4");
            assertThat(cluster.log("jobmanager"))
                    .contains("flink-mpc-planner-loader.jar", "Q1 round");
        }
    }
}
