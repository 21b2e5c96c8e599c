package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;

/** A ZooKeeper server in this process, on loopback. */
final class ZooKeeper implements AutoCloseable {
    /** A session lasts at least two ticks, so none expires because the machine is slow. */
    private static final int TICK_MILLIS = 150_000;

    private static final int MOST_CONNECTIONS = 100;

    private final ZooKeeperServer server;
    private final ServerCnxnFactory connections;

    ZooKeeper(Path folder) throws IOException, InterruptedException {
        Files.createDirectories(folder);
        server = new ZooKeeperServer(folder.toFile(), folder.toFile(), TICK_MILLIS);
        connections =
                ServerCnxnFactory.createFactory(
                        new InetSocketAddress("127.0.0.1", 0), MOST_CONNECTIONS);
        connections.startup(server);
    }

    String quorum() {
        return "127.0.0.1:" + connections.getLocalPort();
    }

    /** Ends the session of the dead leader now, in place of a wait for its time-out. */
    void expireLeader() {
        List<Long> leaders =
                List.copyOf(server.getZKDatabase().getSessions()).stream()
                        .filter(session -> !server.getZKDatabase().getEphemerals(session).isEmpty())
                        .toList();
        assertThat(leaders).hasSize(1);
        server.expire(leaders.get(0));
    }

    @Override
    public void close() {
        connections.shutdown();
    }
}
