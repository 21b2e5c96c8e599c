package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** A session of Flink's SQL gateway, through its REST API. */
final class Gateway {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final URI address;
    private final String session;

    Gateway(URI address) throws IOException, InterruptedException {
        this.address = address;
        this.session =
                "/v2/sessions/" + post("/v2/sessions", Map.of()).required("sessionHandle").asText();
    }

    /** Runs a statement to its end, and returns its rows with commas between the values. */
    List<String> run(String statement) throws IOException, InterruptedException {
        JsonNode operation = post(session + "/statements", Map.of("statement", statement));
        String next =
                session
                        + "/operations/"
                        + operation.required("operationHandle").asText()
                        + "/result/0";
        List<String> rows = new ArrayList<>();
        while (!next.isEmpty()) {
            HttpRequest.Builder request = HttpRequest.newBuilder(address.resolve(next));
            JsonNode page =
                    Cluster.await(
                            () -> send(request),
                            answer -> !answer.path("resultType").asText().equals("NOT_READY"));
            for (JsonNode row : page.at("/results/data")) {
                StringJoiner line = new StringJoiner(",");
                row.required("fields").forEach(field -> line.add(field.asText()));
                rows.add(line.toString());
            }
            next = page.path("nextResultUri").asText("");
        }
        return rows;
    }

    private JsonNode post(String path, Map<String, String> body)
            throws IOException, InterruptedException {
        return send(
                HttpRequest.newBuilder(address.resolve(path))
                        .POST(HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body))));
    }

    private JsonNode send(HttpRequest.Builder request) throws IOException, InterruptedException {
        HttpResponse<String> answer =
                http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        return JSON.readTree(answer.body());
    }
}
