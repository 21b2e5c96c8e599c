package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A job as the REST API, and so the web UI, shows it. */
record Job(Cluster cluster, String id) {
    private static final Pattern SUBMITTED = Pattern.compile("submitted with JobID (\\w{32})");
    private static final Pattern ROUND = Pattern.compile(" round \\d+/(\\d+): ");
    private static final Set<String> ENDED = Set.of("FINISHED", "FAILED", "CANCELED");

    /** The last job that Flink's client says it has submitted. */
    static Job in(Cluster cluster, String clientOutput) {
        List<String> ids = SUBMITTED.matcher(clientOutput).results().map(m -> m.group(1)).toList();
        assertThat(ids).as("job ids in %s", clientOutput).isNotEmpty();
        return new Job(cluster, ids.get(ids.size() - 1));
    }

    /** The one job that the cluster is running. */
    static Job running(Cluster cluster) throws IOException {
        List<String> ids = new ArrayList<>();
        for (JsonNode job : cluster.get("/jobs").path("jobs")) {
            if (job.path("status").asText().equals("RUNNING")) {
                ids.add(job.path("id").asText());
            }
        }
        assertThat(ids).hasSize(1);
        return new Job(cluster, ids.get(0));
    }

    static boolean isSubmitted(String clientOutput) {
        return SUBMITTED.matcher(clientOutput).find();
    }

    private JsonNode get(String path) throws IOException {
        return cluster.get("/jobs/" + id + path);
    }

    void awaitState(String expected) throws IOException {
        String state = Cluster.await(() -> get("").path("state").asText(), ENDED::contains);
        assertThat(state).as("%s", get("/exceptions")).isEqualTo(expected);
    }

    /** The vertices all of whose tasks have finished. */
    List<JsonNode> finishedVertices() throws IOException {
        List<JsonNode> finished = new ArrayList<>();
        get("").path("vertices").forEach(finished::add);
        finished.removeIf(vertex -> !vertex.path("status").asText().equals("FINISHED"));
        return finished;
    }

    /** The vertices that are rounds, in their order. */
    List<JsonNode> rounds() throws IOException {
        List<JsonNode> rounds = new ArrayList<>();
        for (JsonNode vertex : get("").path("vertices")) {
            if (ROUND.matcher(vertex.path("name").asText()).find()) {
                rounds.add(vertex);
            }
        }
        return rounds;
    }

    /**
     * Waits for the round so far through the join, from 0 to 1. Flink 2 adds a vertex to the job
     * only when its inputs are ready.
     */
    JsonNode awaitRound(double progress) {
        JsonNode first = Cluster.await(this::rounds, found -> !found.isEmpty()).get(0);
        MatchResult name =
                ROUND.matcher(first.path("name").asText()).results().findFirst().orElseThrow();
        int index = (int) (progress * (Integer.parseInt(name.group(1)) - 1));
        return Cluster.await(this::rounds, found -> found.size() > index).get(index);
    }

    /** The subtasks of a round, with their state, attempt and TaskManager. */
    JsonNode workers(JsonNode round) throws IOException {
        return get("/vertices/" + round.path("id").asText()).path("subtasks");
    }

    /** The sum of a metric over the running workers of a round; 0 until they report it. */
    long metric(JsonNode round, String name) throws IOException {
        String metrics = "/vertices/" + round.path("id").asText() + "/subtasks/metrics";
        for (String metric : get(metrics).findValuesAsText("id")) {
            if (metric.endsWith("." + name)) {
                String query = "?get=" + URLEncoder.encode(metric, StandardCharsets.UTF_8);
                return get(metrics + query).path(0).path("sum").asLong();
            }
        }
        return 0;
    }
}
