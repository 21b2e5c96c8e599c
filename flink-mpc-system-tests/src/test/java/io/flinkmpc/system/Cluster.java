package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.awaitility.Awaitility;

/** A session cluster of {@code bin/flink-cluster}: two TaskManagers with one slot each. */
final class Cluster implements AutoCloseable {
    /** The options for the same two slots in one process, which starts and warms up sooner. */
    static final List<String> ONE_TASK_MANAGER =
            List.of("--taskmanagers", "1", "-Dtaskmanager.numberOfTaskSlots=2");

    private static final Path SCRIPT = Project.ROOT.resolve("bin/flink-cluster");

    private final Path folder;
    private final URI address;
    private final Thread stopAtExit = new Thread(this::stop);

    Cluster(String version, Object... options) throws Exception {
        folder = folder("session-" + version);
        stop();
        Runtime.getRuntime().addShutdownHook(stopAtExit);
        // By default the REST API answers with what was true seconds ago.
        String printed =
                script(folder)
                        .with("start", "--flink", version, "--port", 0, List.of(options))
                        .with("-Dweb.refresh-interval=20", "-Dmetrics.fetcher.update-interval=200")
                        .succeed();
        address = URI.create(printed.strip());
    }

    /** Starts a cluster for this one job; the command ends when the job has. */
    static Command application(String version) {
        return script(folder("application-" + version))
                .with("application", "--flink", version, "--port", 0);
    }

    /** Lies in the build folder, so that the logs outlive a failed test. Each JVM has its own. */
    private static Path folder(String name) {
        return Project.ROOT
                .resolve("flink-mpc-system-tests/target/clusters")
                .resolve(name + "-" + ProcessHandle.current().pid());
    }

    private static Command script(Path folder) {
        return inFolder(folder, Command.of(SCRIPT));
    }

    private static Command inFolder(Path folder, Command command) {
        return command.environment("FLINK_CLUSTER_DIR", folder)
                .environment(
                        "JAVA_OPTS",
                        "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:MetaspaceSize=200m");
    }

    /** Flink's command-line client. */
    Command flink(Object... arguments) {
        return script(folder).with("flink").with(arguments);
    }

    /** Runs a line of shell in which {@code $0} is this cluster's {@code bin/flink-cluster}. */
    Command shell(String line) {
        return inFolder(folder, Command.of("sh", "-c", line, SCRIPT));
    }

    /** Flink's SQL client, with the planner jar. */
    Command sqlClient(Object... arguments) {
        return script(folder).with("sql-client").with(arguments);
    }

    /** Starts Flink's SQL gateway with the planner jar; it stops with the cluster. */
    URI startGateway() throws Exception {
        return URI.create(script(folder).with("sql-gateway", 0).succeed().strip());
    }

    /** The folder of Flink's jars. */
    Path lib() {
        return folder.resolve("lib");
    }

    /** Compiles a source file against this Flink, and packs it with the files beside it. */
    Path compile(Path source, Path into) throws Exception {
        Path classes = into.resolve("classes");
        Path jar = into.resolve("compiled.jar");
        Command.of(Project.JDK.resolve("javac"), "-proc:none", "-cp", lib() + "/*")
                .with("-d", classes, source)
                .succeed();
        Command.of(Project.JDK.resolve("jar"), "-cf", jar, "-C", classes, ".")
                .with("-C", source.getParent(), ".")
                .succeed();
        return jar;
    }

    String log(String process) throws IOException {
        return Files.readString(folder.resolve("log/" + process + ".log"));
    }

    /** Submits with {@code flink run -d}, which leaves the job running. */
    Job detach(Object... arguments) throws Exception {
        return Job.in(this, flink("run", "-d").with(arguments).succeed());
    }

    String hostAndPort() {
        return address.getAuthority();
    }

    JsonNode get(String path) throws IOException {
        return new ObjectMapper().readTree(address.resolve(path).toURL());
    }

    static <T> T await(Callable<T> probe, Predicate<T> condition) {
        return Awaitility.await()
                .atMost(Command.PATIENCE)
                .pollInterval(Duration.ofMillis(100))
                .until(probe, condition);
    }

    /** Ends a TaskManager or the JobManager without warning. */
    void kill(String process) throws IOException {
        long pid = Long.parseLong(Files.readString(folder.resolve("pid/" + process)).strip());
        ProcessHandle handle = ProcessHandle.of(pid).orElseThrow();
        assertThat(handle.destroyForcibly()).isTrue();
        // It is no child of ours, and counts as alive until its parent has collected it.
        await(() -> handle.info().command(), Optional::isEmpty);
    }

    void restartJobManager() throws Exception {
        script(folder).with("restart-jobmanager").succeed();
    }

    void addTaskManager() throws Exception {
        script(folder).with("add").succeed();
    }

    private void stop() {
        try {
            script(folder).with("stop").succeed();
        } catch (Exception e) {
            throw new IllegalStateException("The cluster in " + folder + " did not stop", e);
        }
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(stopAtExit);
        stop();
    }
}
