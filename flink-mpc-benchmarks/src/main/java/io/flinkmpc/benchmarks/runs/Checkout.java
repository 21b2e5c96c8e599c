package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.Request.Kind;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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

    /** The class path of an engine's process. Maven fetches the engine on first use. */
    public String classPath(Engine engine) throws IOException, InterruptedException {
        String harness = module("target/flink-mpc-benchmarks.jar") + File.pathSeparator;
        String product =
                engine.kind() == Kind.MPC
                        ? Files.readString(module("target/product.classpath")) + File.pathSeparator
                        : "";
        return harness + product + resolve(engine.distribution());
    }

    private String resolve(Distribution distribution) throws IOException, InterruptedException {
        Path pom = module("peers/pom.xml");
        String name = distribution.profile + "-" + distribution.version;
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
                            "-P" + distribution.profile,
                            "-Dpeer.version=" + distribution.version,
                            "-Dmdep.outputFile=" + file,
                            "dependency:build-classpath");
            if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
                throw new IOException("Maven could not resolve " + name);
            }
        }
        return Files.readString(file);
    }
}
