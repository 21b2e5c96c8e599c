package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.Request.Kind;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The built checkout that the benchmark runs from.
 *
 * @param home the folder of the root {@code pom.xml}
 */
public record Checkout(Path home) {

    /** The checkout that {@code bin/benchmark} names. */
    public static Checkout current() {
        return new Checkout(
                Path.of(System.getProperty("flinkmpc.home", "")).toAbsolutePath().normalize());
    }

    /** A path inside the benchmark module. */
    public Path module(String path) {
        return home.resolve("flink-mpc-benchmarks").resolve(path);
    }

    /**
     * The class path of an engine's process. Maven fetches the engine on first use.
     *
     * @param parquet whether the process reads Parquet, for which Flink needs more jars
     */
    public String classPath(Engine engine, boolean parquet)
            throws IOException, InterruptedException {
        return classPath(engine.kind(), engine.distribution(), parquet);
    }

    String classPath(Kind kind, Distribution distribution, boolean parquet)
            throws IOException, InterruptedException {
        List<String> entries = new ArrayList<>();
        entries.add(module("target/flink-mpc-benchmarks.jar").toString());
        if (kind == Kind.MPC) {
            entries.add(Files.readString(module("target/product.classpath")));
        }

        boolean onFlink = kind == Kind.MPC || kind == Kind.FLINK;
        String profiles = distribution.profile + (parquet && onFlink ? ",parquet" : "");
        entries.add(resolve(profiles, distribution.version));
        return String.join(File.pathSeparator, entries);
    }

    private String resolve(String profiles, String version)
            throws IOException, InterruptedException {
        Path pom = module("peers/pom.xml");
        String name = profiles.replace(',', '-') + "-" + version;
        Path file = module("target/peers/" + name + ".classpath");
        if (file.toFile().lastModified() <= pom.toFile().lastModified()) {
            System.err.println("resolving " + name);
            Files.deleteIfExists(file);
            List<String> command =
                    List.of(
                            "mvn",
                            "-B",
                            "-q",
                            "-f",
                            pom.toString(),
                            "-P" + profiles,
                            "-Dpeer.version=" + version,
                            "-Dmdep.outputFile=" + file,
                            "dependency:build-classpath");
            if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
                throw new IOException("Maven could not resolve " + name);
            }
        }
        return Files.readString(file);
    }
}
