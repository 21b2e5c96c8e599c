package io.flinkmpc.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** S3Proxy on loopback, with one bucket in memory. */
final class ObjectStore implements AutoCloseable {
    static final String BUCKET = "s3://data/";

    private static final String IDENTITY = "test";
    private static final String SECRET = "test-secret";
    private static final Pattern LISTENING = Pattern.compile("Started .*\\{(127.0.0.1:\\d+)}");
    private static final Pattern KEY = Pattern.compile("<Key>(.*?)</Key>");

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Command.Running server;
    private final Thread stopAtExit;
    private final URI endpoint;

    ObjectStore() throws Exception {
        server =
                Command.of(Project.JDK.resolve("java"), "-XX:TieredStopAtLevel=1")
                        .with(
                                "-Ds3proxy.endpoint=http://127.0.0.1:0",
                                "-Djclouds.provider=transient")
                        .with("-Ds3proxy.authorization=aws-v2-or-v4")
                        .with("-Ds3proxy.identity=" + IDENTITY, "-Ds3proxy.credential=" + SECRET)
                        .with("-Djclouds.identity=none", "-Djclouds.credential=none")
                        .with(
                                "-jar",
                                AddOn.FOLDER.resolve("any-flink/s3proxy-jar-with-dependencies.jar"))
                        .with("--properties", "/dev/null")
                        .start();
        stopAtExit = new Thread(server.process()::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(stopAtExit);
        endpoint = URI.create("http://" + server.await(LISTENING).group(1));
        send("PUT", "", new byte[0]);
    }

    /** Flink's settings for this store, with which no client looks for an address or a key. */
    List<String> options() {
        return List.of(
                "-Ds3.endpoint=" + endpoint,
                "-Ds3.endpoint.region=us-east-1",
                "-Ds3.path.style.access=true",
                "-Ds3.aws.credentials.provider=org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
                "-Ds3.access-key=" + IDENTITY,
                "-Ds3.secret-key=" + SECRET,
                "-Dsecurity.delegation.tokens.enabled=false");
    }

    void put(String key, Path file) throws Exception {
        send("PUT", key, Files.readAllBytes(file));
    }

    /** Copies the objects under a prefix into a folder, and returns their keys. */
    List<String> download(String prefix, Path folder) throws Exception {
        List<String> keys =
                KEY.matcher(new String(send("GET", "", new byte[0]), UTF_8))
                        .results()
                        .map(key -> key.group(1))
                        .filter(key -> key.startsWith(prefix) && !key.endsWith("/"))
                        .toList();
        for (String key : keys) {
            Files.createDirectories(folder.resolve(key).getParent());
            Files.write(folder.resolve(key), send("GET", key, new byte[0]));
        }
        return keys;
    }

    /** Signs a request by version 2 of S3's rules. */
    private byte[] send(String method, String key, byte[] body) throws Exception {
        String path = "/" + URI.create(BUCKET).getHost() + "/" + key;
        String date =
                DateTimeFormatter.RFC_1123_DATE_TIME.format(ZonedDateTime.now(ZoneOffset.UTC));
        Mac mac = Mac.getInstance("HmacSHA1");
        mac.init(new SecretKeySpec(SECRET.getBytes(UTF_8), mac.getAlgorithm()));
        byte[] signature =
                mac.doFinal(String.join("\n", method, "", "", date, path).getBytes(UTF_8));
        HttpRequest request =
                HttpRequest.newBuilder(endpoint.resolve(path))
                        .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                        .header("Date", date)
                        .header(
                                "Authorization",
                                "AWS "
                                        + IDENTITY
                                        + ":"
                                        + Base64.getEncoder().encodeToString(signature))
                        .build();
        HttpResponse<byte[]> answer = http.send(request, HttpResponse.BodyHandlers.ofByteArray());
        assertThat(answer.statusCode()).as(() -> new String(answer.body(), UTF_8)).isEqualTo(200);
        return answer.body();
    }

    @Override
    public void close() throws IOException {
        Runtime.getRuntime().removeShutdownHook(stopAtExit);
        server.close();
    }
}
