package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.tpch.Tpch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Flink's SQL client and gateway, and scripts, on a cluster that has none of our classes. */
class DropInIT extends OnSessionCluster {
    private static final String PATHS = "SELECT a.x, b.y FROM g a JOIN g b ON a.y = b.x";
    private static final List<String> ANSWER = List.of("1,3", "1,4", "2,1", "3,2");

    @BeforeEach
    void writeGraph() throws IOException {
        Files.writeString(folder.resolve("g"), "1,2\n2,3\n2,4\n3,1\n");
    }

    private String create(String table) {
        return "CREATE TABLE " + table + " (x INT, y INT)" + Tpch.csvAt(folder.resolve(table));
    }

    private Path script(List<String> statements) throws IOException {
        return Files.writeString(folder.resolve("job.sql"), String.join(";\n", statements) + ";\n");
    }

    private List<Object> clientArguments(List<String> statements) throws IOException {
        return List.of("-hist", folder.resolve("history"), "-f", script(statements));
    }

    /** Flink's own queries need no job each, so they run as one statement set. */
    @Test
    void theClientGivesTheSameTpchRowsWithTheOptionOnAndOff() throws Exception {
        List<String> statements = new ArrayList<>(Tpch.generate(folder));
        statements.add("SET 'execution.runtime-mode' = 'batch'");
        statements.add("SET 'table.dml-sync' = 'true'");
        statements.add("SET 'mpc.sql.report-dir' = '" + folder.resolve("reports") + "'");
        statements.add("SET 'mpc.sql.enabled' = 'true'");
        List<String> byFlink = new ArrayList<>();
        for (int number = 1; number <= 22; number++) {
            statements.addAll(Tpch.insert(number, "on" + number, folder.resolve("on" + number)));
            List<String> off = Tpch.insert(number, "off" + number, folder.resolve("off" + number));
            statements.add(off.get(0));
            byFlink.add(off.get(1));
        }
        statements.add("SET 'mpc.sql.enabled' = 'false'");
        statements.add("EXECUTE STATEMENT SET BEGIN\n" + String.join(";\n", byFlink) + ";\nEND");

        String printed = cluster.sqlClient(clientArguments(statements)).succeed();

        assertThat(printed).doesNotContain("[ERROR]");
        for (int number = 1; number <= 22; number++) {
            assertThat(Tpch.rowsIn(folder.resolve("on" + number)))
                    .as("Q%d", number)
                    .hasSameSizeAs(Tpch.answer(number))
                    .isEqualTo(Tpch.rowsIn(folder.resolve("off" + number)));
        }
        String[] reports =
                folder.resolve("reports").toFile().list((unused, name) -> name.endsWith(".json"));
        assertThat(reports).hasSize(22 - Tpch.WITHOUT_JOIN.size());
        for (String report : reports) {
            String id = report.replace(".json", "");
            assertThat(new Job(cluster, id).rounds()).isNotEmpty();
            assertThat(folder.resolve("reports/" + id + ".html"))
                    .content()
                    .contains("The plan that ran", "<style>");
            assertThat(cluster.log("sql-client")).containsPattern("flink-mpc ran .* in job " + id);
        }
    }

    @Test
    void theGatewayUsesOurJoinsInBatchSessionsThatAskForThem() throws Exception {
        Gateway gateway = new Gateway(cluster.startGateway());
        gateway.run(create("g"));
        gateway.run(create("t"));
        gateway.run("SET 'mpc.sql.enabled' = 'true'");
        assertThat(gateway.run("EXPLAIN " + PATHS).get(0)).contains("InnerJoin");

        gateway.run("SET 'execution.runtime-mode' = 'batch'");
        gateway.run("SET 'mpc.parallelism' = '3'");
        assertThat(gateway.run("EXPLAIN " + PATHS).get(0)).contains(") :- g");
        assertThat(gateway.run(PATHS)).containsExactlyInAnyOrderElementsOf(ANSWER);
        gateway.run("BEGIN STATEMENT SET");
        gateway.run("INSERT INTO t " + PATHS);
        Job job = new Job(cluster, gateway.run("END").get(0));
        job.awaitState("FINISHED");
        assertThat(Tpch.rowsIn(folder.resolve("t"))).isEqualTo(ANSWER);
        assertThat(job.rounds()).extracting(round -> round.path("parallelism").asInt()).contains(3);

        gateway.run("RESET 'mpc.sql.enabled'");
        assertThat(gateway.run("EXPLAIN " + PATHS).get(0)).contains("InnerJoin");
    }

    /**
     * Runs the service's shell line in a stand-in for the image, with the real client behind it.
     */
    @Test
    void theComposeServiceSwapsTheLoaderAndTurnsTheOptionOn() throws Exception {
        ComposeFile compose = ComposeFile.read();
        String loader = "flink-table-planner-loader-" + version + ".jar";
        Path lib = Files.createDirectory(folder.resolve("lib"));
        Files.createSymbolicLink(lib.resolve(loader), cluster.lib().resolve(loader));
        String line =
                compose.text("/sql-client/entrypoint/3")
                        .replace("/jobs/flink-mpc-planner.jar", Project.PLANNER_JAR.toString())
                        .replace("sql-client.sh", "\"$0\" sql-client")
                        .replace("=jobmanager", "=127.0.0.1");
        List<String> statements = List.of(create("g"), create("t"), "INSERT INTO t " + PATHS);

        String printed = cluster.shell(line).with(clientArguments(statements)).in(folder).succeed();

        String id =
                Pattern.compile("Job ID: (\\w+)")
                        .matcher(printed)
                        .results()
                        .toList()
                        .get(0)
                        .group(1);
        Job job = new Job(cluster, id);
        job.awaitState("FINISHED");
        assertThat(job.rounds()).isNotEmpty();
        assertThat(Tpch.rowsIn(folder.resolve("t"))).isEqualTo(ANSWER);
        assertThat(lib.toFile().list()).containsExactly("flink-mpc-planner-loader.jar");
        assertThat(compose.services().path("sql-client").path("volumes").toString())
                .contains(
                        "flink-mpc-planner/target/flink-mpc-planner.jar",
                        "/jobs/flink-mpc-planner.jar");
    }

    @Test
    void theJobJarRunsAScriptWithAConnectorOfItsOwnUpToAnError() throws Exception {
        Path source = Project.ROOT.resolve("flink-mpc-cli/src/test/resources/connector");
        Path jar = cluster.compile(source.resolve("Digits.java"), folder);
        Path script =
                script(
                        List.of(
                                create("t"),
                                "CREATE TABLE d (i INT) WITH ('connector' = 'digits')",
                                "CREATE TEMPORARY FUNCTION square AS 'Digits$Square'",
                                "INSERT INTO t SELECT i, square(CAST(c2 AS INT)) FROM d JOIN g ON i = c1",
                                "SELECT SUM(square(i)) AS total FROM d JOIN t ON i = y",
                                "SELECT nothing FROM t",
                                "INSERT INTO t VALUES (0, 0)"));

        Command.Outcome outcome =
                cluster.flink("run", Project.JOB_JAR, "run", "@" + script, "--jar", jar)
                        .with("-i", "g=" + folder.resolve("g"))
                        .run();

        assertThat(outcome.err()).contains("statement at line 6 failed", "nothing", "at peak");
        assertThat(outcome.status()).isNotZero();
        assertThat(outcome.out()).contains("total\n98\n");
        assertThat(Tpch.rowsIn(folder.resolve("t"))).containsExactly("1,4", "2,16", "2,9", "3,1");
    }

    @Test
    void aDetachedScriptKeepsItsOrder() throws Exception {
        List<String> statements =
                List.of(
                        create("g"),
                        create("t"),
                        create("u"),
                        "INSERT INTO t " + PATHS,
                        "INSERT INTO u TABLE t");

        cluster.detach(Project.JOB_JAR, "run", "@" + script(statements)).awaitState("FINISHED");

        assertThat(Tpch.rowsIn(folder.resolve("u"))).isEqualTo(ANSWER);
    }
}
