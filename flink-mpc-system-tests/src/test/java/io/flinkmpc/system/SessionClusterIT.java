package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same jars, through Flink's command-line client, on a session cluster of each version. */
class SessionClusterIT extends OnSessionCluster {
    /** An attached run that leaves its rows in the folder {@code name}. */
    private Command attached(List<String> run, String name) {
        return cluster.flink("run", Project.JOB_JAR, run, "-o", folder.resolve(name))
                .with("--report", folder.resolve(name + ".json"));
    }

    /** Without processor times, which differ from run to run. */
    private JsonNode report(String name) throws IOException {
        JsonNode report = new ObjectMapper().readTree(folder.resolve(name + ".json").toFile());
        report.findParents("cpuMillis").forEach(node -> ((ObjectNode) node).remove("cpuMillis"));
        return report;
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("io.flinkmpc.system.Workload#kinds")
    void runsAttachedWithANamedVertexForEachRound(Workload workload) throws Exception {
        String printed = attached(workload.prepare(folder), "rows").with("-p", 3).succeed();

        workload.assertAnswer(folder.resolve("rows"));
        JsonNode reported = report("rows").required("rounds");
        List<JsonNode> vertices = Job.in(cluster, printed).rounds();
        assertThat(vertices).isNotEmpty().hasSize(reported.size());
        // A vertex is named before the job, and the report's round after the alternative that ran.
        boolean adaptive =
                report("rows").required("plan").findValuesAsText("operator").contains("adaptive");
        for (int round = 0; round < vertices.size(); round++) {
            String name = reported.get(round).required("name").asText();
            String start = adaptive ? "" : name.substring(0, Math.min(20, name.length()));
            assertThat(vertices.get(round).path("name").asText())
                    .contains("round %d/%d: %s".formatted(round + 1, vertices.size(), start));
            assertThat(vertices.get(round).path("parallelism").asInt()).isBetween(1, 3);
        }
        // SQL sums its few groups in the least number of tasks; a rule's result always has p.
        assertThat(vertices.get(vertices.size() - 1).path("parallelism").asInt())
                .isEqualTo(workload.name().equals("SQL") ? 2 : 3);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("io.flinkmpc.system.Workload#kinds")
    void runsDetached(Workload workload) throws Exception {
        Path output = folder.resolve("rows.csv");

        cluster.detach(Project.JOB_JAR, workload.prepare(folder), "-o", output)
                .awaitState("FINISHED");

        workload.assertAnswer(output);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("io.flinkmpc.system.Example#all")
    void runsTheExamplesAttachedAndDetached(Example example) throws Exception {
        String printed = cluster.flink("run", example.arguments(folder.resolve("a"))).succeed();
        cluster.detach(example.arguments(folder.resolve("d"))).awaitState("FINISHED");

        assertThat(printed).contains("peak load");
        example.assertAnswer(folder.resolve("a"));
        example.assertAnswer(folder.resolve("d"));
    }

    @Test
    void showsLoadAsAMetricAndCancelsAnEndlessOutput() throws Exception {
        int edges = 100_000;
        List<String> run = Workload.product(edges).prepare(folder);
        Job job = cluster.detach(Project.JOB_JAR, run, "-p", 1, "--discard");
        JsonNode last = job.awaitRound(1);

        try {
            Cluster.await(() -> job.metric(last, "mpc.emitted"), rows -> rows > 0);
            // The one worker gets each of the three atoms once, and at most a few statistics.
            assertThat(job.metric(last, "mpc.load")).isBetween(3L * edges, 3L * edges + 100);
            assertThat(job.metric(last, "mpc.loadBytes")).isPositive();
        } finally {
            cluster.flink("cancel", job.id()).succeed();
        }

        job.awaitState("CANCELED");
        assertThat(cluster.get("/overview").path("taskmanagers").asInt()).isEqualTo(2);
    }

    @ParameterizedTest(name = "{0}")
    @ValueSource(strings = {"hypercube", "auto"})
    void runs256WorkersOnTwoSlots(String algorithm) throws Exception {
        Workload workload = Workload.filteredLine3(3000);

        attached(workload.prepare(folder), "rows")
                .with("-p", 256, "--algorithm", algorithm)
                .succeed();

        workload.assertAnswer(folder.resolve("rows"));
        assertThat(report("rows").required("emitted")).hasSize(256);
        assertThat(report("rows").required("rounds")).hasSizeGreaterThan(3);
        assertThat(cluster.get("/overview").path("slots-total").asInt()).isEqualTo(2);
    }

    /** Sixteen workers take turns on two slots, so a round is long enough to be caught in. */
    @ParameterizedTest(name = "at {0} of the rounds")
    @ValueSource(doubles = {0.5, 1})
    void survivesAKilledTaskManager(double progress) throws Exception {
        Workload workload = Workload.line3(10_000);
        List<String> run = workload.prepare(folder);
        List<Object> options = List.of("-p", 16, "--algorithm", "output-optimal");
        attached(run, "calm").with(options).succeed();

        try (Command.Running client = attached(run, "rows").with(options).start()) {
            Job job =
                    Job.in(
                            cluster,
                            Cluster.await(() -> Files.readString(client.out()), Job::isSubmitted));
            JsonNode round = job.awaitRound(progress);
            JsonNode first =
                    Cluster.await(
                            () -> job.workers(round).path(0),
                            worker -> worker.path("status").asText().equals("FINISHED"));
            cluster.kill(first.required("taskmanager-id").asText());
            cluster.addTaskManager();
            client.finish().successfulOutput();

            assertThat(job.workers(round).findValuesAsText("attempt"))
                    .anyMatch(n -> !n.equals("0"));
        }

        workload.assertAnswer(folder.resolve("rows"));
        for (String field : List.of("in", "out", "rounds", "emitted")) {
            assertThat(report("rows").required(field))
                    .as(field)
                    .isEqualTo(report("calm").get(field));
        }
    }

    @Test
    void takesJobsFromTheLauncherOfItsOwnVersionOnly() throws Exception {
        Workload workload = Workload.line3(3000);
        int before = cluster.get("/jobs").path("jobs").size();

        Command.Outcome outcome =
                Command.of(Project.LAUNCHER, workload.prepare(folder))
                        .with("--cluster", cluster.hostAndPort())
                        .run();

        if (version.startsWith("1.20.")) {
            workload.assertAnswer(
                    Files.writeString(folder.resolve("rows.csv"), outcome.successfulOutput()));
            assertThat(cluster.get("/jobs").path("jobs").size()).isGreaterThan(before);
        } else {
            assertThat(outcome.status()).isEqualTo(1);
            assertThat(outcome.err()).contains("runs Flink 2.", "flink run");
        }
    }

    @Test
    void hasTheVersionTheWebPageAndTheSettingsOfTheComposeFile() throws Exception {
        Map<String, String> expected = new HashMap<>(ComposeFile.read().flinkSettings());
        assertThat(expected.put("jobmanager.rpc.address", "127.0.0.1")).isEqualTo("jobmanager");
        Map<String, String> actual = new HashMap<>();
        cluster.get("/jobmanager/config")
                .forEach(
                        entry ->
                                actual.put(entry.get("key").asText(), entry.get("value").asText()));

        assertThat(actual).containsAllEntriesOf(expected);
        assertThat(cluster.get("/overview").path("flink-version").asText()).isEqualTo(version);
        assertThat(Command.of("wget", "--no-proxy", "-qO-", cluster.hostAndPort()).succeed())
                .contains("<flink-root>");
    }

    @Test
    void passesTheHealthChecksAndRunsTheDemoOfTheComposeFile() throws Exception {
        ComposeFile compose = ComposeFile.read();
        // With no handlers, it answers every request with 404.
        HttpServer proxy = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        proxy.start();
        try {
            for (String service : List.of("jobmanager", "taskmanager")) {
                String check = outsideDocker(compose.text("/" + service + "/healthcheck/test"));
                Command.of("sh", "-c", check)
                        .environment("http_proxy", "http:/" + proxy.getAddress())
                        .environment("no_proxy", "")
                        .succeed();
            }
        } finally {
            proxy.stop(0);
        }
        List<String> demo = List.of(outsideDocker(compose.text("/demo/command")).split(" "));
        assertThat(demo.get(0)).isEqualTo("flink");

        cluster.flink(demo.subList(1, demo.size())).succeed();

        assertThat(folder.resolve("demo.html")).content().contains("<html");
    }

    @Test
    void runsTheManualsComposeQueryOnAsManyWorkersAsItStarted() throws Exception {
        String manual = Files.readString(Project.ROOT.resolve("docs/clusters.md"));
        Matcher calls =
                Pattern.compile("(?s)--scale taskmanager=(\\d+).*?--no-deps demo (.*?)\n```")
                        .matcher(manual);
        assertThat(calls.find()).isTrue();
        assertThat(manual).doesNotContainPattern("compose run (?!.*--no-deps)");
        Workload triangle = Workload.kinds().get(1);
        triangle.prepare(folder);
        Files.move(folder.resolve("G.csv"), folder.resolve("edges.csv"));

        String printed = cluster.shell("\"$0\" " + outsideDocker(calls.group(2))).succeed();

        triangle.assertAnswer(folder.resolve("triangles.csv"));
        assertThat(Job.in(cluster, printed).rounds())
                .extracting(round -> round.path("parallelism").asText())
                .contains(calls.group(1));
    }

    /** Replaces the names and paths that only exist inside the containers. */
    private String outsideDocker(String command) {
        return command.replace("jobmanager:8081", cluster.hostAndPort())
                .replace("$(hostname -i)", "127.0.0.1")
                .replace("/data/", folder + "/")
                .replace("/jobs/flink-mpc-job.jar", Project.JOB_JAR.toString());
    }
}
