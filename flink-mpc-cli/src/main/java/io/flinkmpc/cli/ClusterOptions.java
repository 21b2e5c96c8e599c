package io.flinkmpc.cli;

import io.flinkmpc.cli.cluster.ClientCluster;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.cluster.EmbeddedCluster;
import io.flinkmpc.cli.cluster.RemoteCluster;
import io.flinkmpc.cli.input.FileSystems;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import picocli.CommandLine.Option;

/** Where the job runs. */
final class ClusterOptions {
    private static final MemorySize LEAST_MEMORY = MemorySize.ofMebiBytes(16);

    @Option(
            names = "--cluster",
            paramLabel = "HOST:PORT",
            description = "The REST address of a session cluster. The default is an embedded one.")
    @Nullable
    private String address;

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description =
                    "The embedded cluster's managed memory, such as 512m. The default is a quarter"
                            + " of the machine's.")
    @Nullable
    private String memory;

    @Option(
            names = "--temp-dir",
            paramLabel = "DIR",
            description = "Where the embedded cluster keeps exchanged and spilled data.")
    private Path temporary = Path.of(System.getProperty("java.io.tmpdir"));

    @Option(names = "-D", paramLabel = "KEY=VALUE", description = "A setting of Flink's.")
    private Map<String, String> settings = new LinkedHashMap<>();

    /** Starts or reaches the cluster; an embedded one gets no more slots than workers. */
    Cluster open(int workers) throws IOException {
        Configuration job = Cluster.jobSettings(settings);
        Optional<MemorySize> managed = Optional.ofNullable(memory).map(ClusterOptions::size);
        if (ClientCluster.isInCharge()) {
            if (address != null) {
                throw new QueryException("Flink's client names the cluster. Leave out --cluster");
            }
            return new ClientCluster(job);
        }
        FileSystems.load(job);
        return address == null
                ? EmbeddedCluster.start(job, workers, managed, temporary)
                : RemoteCluster.at(address, job);
    }

    private static MemorySize size(String text) {
        String expected = "--memory takes a size of 16m or more, such as 2g, not '" + text + "'";
        MemorySize size;
        try {
            size = MemorySize.parse(text);
        } catch (IllegalArgumentException e) {
            throw new QueryException(expected, e);
        }
        if (size.compareTo(LEAST_MEMORY) < 0) {
            throw new QueryException(expected);
        }
        return size;
    }
}
