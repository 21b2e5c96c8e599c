package io.flinkmpc.benchmarks.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The flink-mpc of another built checkout, to compare this one with.
 *
 * @param version its commit, or the name of its folder if Git does not know it
 */
public record Baseline(String version, List<Path> jars) {

    public Baseline {
        jars = List.copyOf(jars);
    }

    /** Finds the jars under the folder of a root {@code pom.xml}. */
    public static Baseline in(Path folder) throws IOException, InterruptedException {
        Path home = folder.toAbsolutePath().normalize();
        List<Path> jars = new ArrayList<>();
        for (String module : List.of("flink-mpc-sql", "flink-mpc-operators", "flink-mpc-core")) {
            jars.add(jar(home.resolve(module).resolve("target"), module));
        }
        return new Baseline(version(home), jars);
    }

    private static Path jar(Path target, String module) throws IOException {
        String name = module + "-[0-9.]+(-SNAPSHOT)?\\.jar";
        try (Stream<Path> files = Files.isDirectory(target) ? Files.list(target) : Stream.empty()) {
            List<Path> jars =
                    files.filter(file -> file.getFileName().toString().matches(name)).toList();
            if (jars.size() != 1) {
                throw new NoSuchFileException(
                        target.toString(),
                        null,
                        "--jars needs one jar of %s here; run mvn clean package in that checkout"
                                .formatted(module));
            }
            return jars.get(0);
        }
    }

    private static String version(Path home) throws IOException, InterruptedException {
        if (Files.exists(home.resolve(".git"))) {
            Process git =
                    new ProcessBuilder("git", "describe", "--always", "--dirty")
                            .directory(home.toFile())
                            .redirectErrorStream(true)
                            .start();
            String commit = new String(git.getInputStream().readAllBytes(), UTF_8).strip();
            if (git.waitFor() == 0) {
                return commit;
            }
        }
        return String.valueOf(home.getFileName());
    }
}
