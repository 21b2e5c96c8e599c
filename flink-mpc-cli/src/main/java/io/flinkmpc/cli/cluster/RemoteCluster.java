package io.flinkmpc.cli.cluster;

import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A session cluster, reached at its REST address. */
public final class RemoteCluster implements Cluster {
    private static final Pattern ADDRESS =
            Pattern.compile("(?:http://)?([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?/?");
    private static final Pattern VERSION = Pattern.compile("\"flink-version\":\"(\\d+\\.\\d+)");
    private static final int DEFAULT_PORT = 8081;
    private static final int TIMEOUT_MILLIS = 10_000;

    private final Configuration settings;

    private RemoteCluster(Configuration settings) {
        this.settings = settings;
    }

    /** Checks that a cluster of this client's Flink version answers at {@code HOST:PORT}. */
    public static RemoteCluster at(String address, Configuration job) throws IOException {
        Matcher parts = ADDRESS.matcher(address);
        boolean valid = parts.matches();
        int port =
                valid && parts.group(2) != null ? Integer.parseInt(parts.group(2)) : DEFAULT_PORT;
        if (!valid || port > 0xFFFF) {
            throw new QueryException("--cluster takes HOST:PORT, not '" + address + "'");
        }
        String theirs = version(parts.group(1) + ":" + port);
        String ours = EnvironmentInformation.getVersion();
        if (!ours.startsWith(theirs + ".")) {
            throw new IOException(
                    ("The cluster at %s runs Flink %s and this command %s. Submit the job jar with"
                                    + " that cluster's own flink run")
                            .formatted(address, theirs, ours));
        }
        URL jar = RemoteCluster.class.getProtectionDomain().getCodeSource().getLocation();
        Configuration settings = new Configuration(job);
        settings.set(DeploymentOptions.TARGET, "remote");
        settings.set(DeploymentOptions.ATTACHED, true);
        settings.set(RestOptions.ADDRESS, parts.group(1));
        settings.set(RestOptions.PORT, port);
        settings.set(PipelineOptions.JARS, List.of(jar.toString()));
        return new RemoteCluster(settings);
    }

    /** Flink's own client would retry for a minute, and then not say what failed. */
    private static String version(String address) throws IOException {
        String answer;
        try {
            URL overview = URI.create("http://" + address + "/overview").toURL();
            URLConnection connection = overview.openConnection(Proxy.NO_PROXY);
            connection.setConnectTimeout(TIMEOUT_MILLIS);
            connection.setReadTimeout(TIMEOUT_MILLIS);
            try (InputStream body = connection.getInputStream()) {
                answer = new String(body.readNBytes(1 << 16), StandardCharsets.UTF_8);
            }
        } catch (IOException e) {
            String cause = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw new IOException("Cannot reach a Flink cluster at " + address + ": " + cause, e);
        }
        Matcher version = VERSION.matcher(answer);
        if (!version.find()) {
            throw new IOException("What answers at " + address + " is not a Flink cluster");
        }
        return version.group(1);
    }

    @Override
    public StreamExecutionEnvironment newJob() {
        return new StreamExecutionEnvironment(
                settings, Thread.currentThread().getContextClassLoader());
    }
}
