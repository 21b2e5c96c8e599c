package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flinkmpc.sql.tpch.Tpch;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Batch job recovery under ZooKeeper. The SQL client runs one insert twice, and the second time the
 * JobManager is killed while a function holds up the last stage.
 */
class FailoverIT {
    private static final Oracle ORACLE = new Oracle(Workload.line3(1000).inputs());
    private static final String PATHS = " FROM G r JOIN G s ON r.y = s.x JOIN G t ON s.y = t.x";
    private static final Pattern TASK = Pattern.compile("Received task (.*)#\\d+ \\(");
    private static final Pattern TROUBLE =
            Pattern.compile(" WARN |Exception|late report|missed partitions");

    @TempDir Path folder;

    static Stream<Arguments> clusters() {
        return Project.flinkVersions().stream()
                .flatMap(
                        version -> Stream.of(false, true).map(swap -> Arguments.of(version, swap)));
    }

    @ParameterizedTest(name = "Flink {0}, swapped: {1}")
    @MethodSource("clusters")
    void finishedStagesAreNotRunAgainAndCountOnce(String version, boolean swapped)
            throws Exception {
        Path gate = folder.resolve("gate");
        try (ZooKeeper zooKeeper = new ZooKeeper(folder.resolve("zookeeper"));
                Cluster cluster = new Cluster(version, options(zooKeeper, swapped));
                Command.Running client =
                        cluster.sqlClient(clientArguments(cluster, gate)).start()) {
            Cluster.await(
                    () ->
                            Files.exists(folder.resolve("gate.reached"))
                                    || !client.process().isAlive(),
                    done -> done);
            assertThat(client.process().isAlive()).as(client.printed()).isTrue();
            Job job = Job.running(cluster);
            List<JsonNode> finished = job.finishedVertices();
            int tasks =
                    finished.stream().mapToInt(vertex -> vertex.path("parallelism").asInt()).sum();
            Cluster.await(() -> storedTasks(job), stored -> stored >= tasks);

            cluster.kill("jobmanager");
            zooKeeper.expireLeader();
            // A TaskManager drops its partitions if it meets a new leader before it leaves the old.
            Cluster.await(
                    () -> cluster.log("taskmanager-1"),
                    log -> log.contains("Close JobManager connection for job " + job.id()));
            int logged = cluster.log("taskmanager-1").length();
            cluster.restartJobManager();
            Cluster.await(
                    () -> cluster.log("taskmanager-1").substring(logged),
                    log -> TASK.matcher(log).find());
            Files.createFile(gate);

            assertThat(client.finish().successfulOutput()).doesNotContain("[ERROR]");
            List<String> runAgain =
                    TASK.matcher(cluster.log("taskmanager-1").substring(logged))
                            .results()
                            .map(task -> task.group(1))
                            .toList();
            List<String> names =
                    finished.stream().map(vertex -> vertex.path("name").asText()).toList();
            assertThat(names)
                    .anyMatch(name -> name.contains("Source"))
                    .anyMatch(name -> name.contains(" round 1/"));
            assertThat(runAgain)
                    .as(troubles(cluster))
                    .isNotEmpty()
                    .allMatch(task -> task.contains("Sink"));
            assertThat(cluster.log("jobmanager").contains("flink-mpc-planner-loader.jar"))
                    .isEqualTo(swapped);
        }
        ORACLE.assertRows("SELECT r.x + t.y" + PATHS, folder.resolve("troubled/part-*"), false);
        List<JsonNode> reports = reports();
        assertThat(reports).hasSize(2);
        assertThat(reports.get(0).required("in").asInt()).isEqualTo(3000);
        assertThat(reports.get(1)).isEqualTo(reports.get(0));
    }

    private List<Object> options(ZooKeeper zooKeeper, boolean swapped) {
        return List.of(
                Cluster.ONE_TASK_MANAGER,
                swapped ? List.of("--loader", "mpc") : List.of(),
                "-Dhigh-availability.type=zookeeper",
                "-Dhigh-availability.zookeeper.quorum=" + zooKeeper.quorum(),
                "-Dhigh-availability.storageDir=" + folder.resolve("ha").toUri(),
                "-Dexecution.batch.job-recovery.enabled=true",
                // By default a TaskManager registers again after 100 ms. The JobMaster then asks it
                // twice for its partitions, takes the second answer as late, and releases them all.
                "-Dcluster.registration.initial-timeout=30s",
                // A slow machine must not make the client, or the new JobManager, give up.
                "-Dexecution.batch.job-recovery.previous-worker.recovery.timeout=5min",
                "-Drest.await-leader-timeout=300000",
                "-Drest.retry.max-attempts=600",
                "-Drest.retry.delay=500");
    }

    private List<Object> clientArguments(Cluster cluster, Path gate) throws Exception {
        ORACLE.exportWithoutHeader("G", folder.resolve("g.csv"));
        String insert = "INSERT INTO %s SELECT Gate(r.x + t.y, '%s')" + PATHS;
        List<String> statements =
                List.of(
                        "SET 'execution.runtime-mode' = 'batch'",
                        "SET 'table.dml-sync' = 'true'",
                        "SET 'mpc.sql.enabled' = 'true'",
                        "SET 'mpc.algorithm' = 'yannakakis'",
                        "SET 'mpc.parallelism' = '2'",
                        // Loads repeat only if each file is read by the same task.
                        "SET 'parallelism.default' = '1'",
                        "SET 'mpc.sql.report-dir' = '" + folder.resolve("reports") + "'",
                        "CREATE TEMPORARY FUNCTION Gate AS 'Gate'",
                        "CREATE TABLE G (x INT, y INT)" + Tpch.csvAt(folder.resolve("g.csv")),
                        "CREATE TABLE calm (n INT)" + Tpch.csvAt(folder.resolve("calm")),
                        "CREATE TABLE troubled (n INT)" + Tpch.csvAt(folder.resolve("troubled")),
                        insert.formatted("calm", Files.createFile(folder.resolve("open"))),
                        insert.formatted("troubled", gate));
        Path script =
                Files.writeString(
                        folder.resolve("job.sql"), String.join(";\n", statements) + ";\n");
        Path source = Project.ROOT.resolve("flink-mpc-system-tests/src/test/resources/gate");
        return List.of(
                "-hist",
                folder.resolve("history"),
                "-f",
                script,
                "-j",
                cluster.compile(source.resolve("Gate.java"), folder));
    }

    /** The new JobManager's reasons for running a task again. */
    private static String troubles(Cluster cluster) throws IOException {
        return cluster.log("jobmanager")
                .lines()
                .filter(TROUBLE.asPredicate())
                .collect(Collectors.joining("\n"));
    }

    /** Flink writes the end of a task to its store a little after it shows it. */
    private long storedTasks(Job job) throws IOException {
        long tasks = 0;
        try (Stream<Path> all = Files.walk(folder.resolve("ha/default/" + job.id()))) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                String events = Files.readString(file, StandardCharsets.ISO_8859_1);
                tasks +=
                        Pattern.compile("ExecutionVertexFinishedEvent")
                                .matcher(events)
                                .results()
                                .count();
            }
        }
        return tasks;
    }

    /** The load reports, less what they say of time. */
    private List<JsonNode> reports() throws IOException {
        List<JsonNode> reports = new ArrayList<>();
        for (File file :
                folder.resolve("reports")
                        .toFile()
                        .listFiles((unused, name) -> name.endsWith(".json"))) {
            JsonNode report = new ObjectMapper().readTree(file);
            for (String time : List.of("jobMillis", "cpuMillis", "summary")) {
                report.findParents(time).forEach(parent -> ((ObjectNode) parent).remove(time));
            }
            reports.add(report);
        }
        return reports;
    }
}
