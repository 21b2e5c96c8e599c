package io.flinkmpc.system;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A PostgreSQL server of its own on loopback, from Debian's package. */
final class Postgres implements AutoCloseable {
    private static final Path VERSIONS = Path.of("/usr/lib/postgresql");
    private static final String USER = "postgres";
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    private final Path programs = programs();
    private final Path data = Files.createTempDirectory("postgres");
    private final int port = freePort();
    private final Thread stopAtExit = new Thread(this::stop);

    Postgres() throws Exception {
        Runtime.getRuntime().addShutdownHook(stopAtExit);
        if (ROOT) {
            Command.of("chown", USER, data).succeed();
        }
        program("initdb").with("-D", data, "-U", USER, "--auth=trust", "--no-sync").succeed();
        String settings =
                "-h 127.0.0.1 -p %d -k '' -F -c shared_preload_libraries=pg_stat_statements";
        program("pg_ctl")
                .with(
                        "start",
                        "-D",
                        data,
                        "-l",
                        data.resolve("log"),
                        "-o",
                        settings.formatted(port))
                .with("--timeout", Command.PATIENCE.toSeconds())
                .succeed();
        run("CREATE EXTENSION pg_stat_statements");
    }

    private static Path programs() throws IOException {
        if (!Files.isDirectory(VERSIONS)) {
            throw new IllegalStateException("This test needs PostgreSQL: apt install postgresql");
        }
        try (Stream<Path> versions = Files.list(VERSIONS)) {
            return versions.map(version -> version.resolve("bin"))
                    .filter(bin -> Files.exists(bin.resolve("initdb")))
                    .max(Comparator.naturalOrder())
                    .orElseThrow(() -> new IllegalStateException("No server in " + VERSIONS));
        }
    }

    /** PostgreSQL cannot be told to choose one. */
    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    /** The server refuses to run as root. */
    private Command program(String name) {
        List<String> asUser = ROOT ? List.of("runuser", "-u", USER, "--") : List.of();
        return Command.of(asUser, programs.resolve(name)).in(data.getParent());
    }

    /** Returns a statement's rows, with commas between the values. */
    List<String> run(String statement) throws Exception {
        return program("psql")
                .with("-h", "127.0.0.1", "-p", port, "-U", USER, "-XqAt", "-F,", "-c", statement)
                .succeed()
                .lines()
                .toList();
    }

    /** The rows that the server has returned from a table since this was last asked. */
    long rowsReturnedFrom(String table) throws Exception {
        String sum = "SELECT coalesce(sum(rows), 0) FROM pg_stat_statements WHERE query LIKE '%s'";
        List<String> rows = run(sum.formatted("SELECT % FROM " + table + "%"));
        run("SELECT pg_stat_statements_reset()");
        return Long.parseLong(rows.get(0));
    }

    /** The WITH clause of a Flink table for one of this server's. */
    String connector(String table) {
        return " WITH ('connector' = 'jdbc', 'table-name' = '%s', 'url' = '%s')"
                .formatted(table, "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=" + USER);
    }

    private void stop() {
        try {
            if (Files.exists(data.resolve("postmaster.pid"))) {
                program("pg_ctl").with("stop", "-D", data, "-m", "immediate").succeed();
            }
            Command.of("rm", "-r", data).succeed();
        } catch (Exception e) {
            throw new IllegalStateException("The server in " + data + " did not stop", e);
        }
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(stopAtExit);
        stop();
    }
}
