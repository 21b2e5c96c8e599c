package io.flinkmpc.system;

import java.nio.file.Path;
import java.util.List;

/** Where the build leaves what is under test. */
final class Project {
    static final Path ROOT = Path.of(System.getProperty("project.root")).normalize();
    static final String VERSION = System.getProperty("project.version");
    static final String RELEASE = "flink-mpc-" + VERSION;
    static final Path JDK = Path.of(System.getProperty("java.home"), "bin");
    static final Path LAUNCHER = ROOT.resolve("bin/flink-mpc");
    static final Path JOB_JAR = ROOT.resolve("flink-mpc-cli/target/flink-mpc-job.jar");
    static final Path EXAMPLES_JAR =
            ROOT.resolve("flink-mpc-examples/target/flink-mpc-examples.jar");
    static final Path PLANNER_JAR = ROOT.resolve("flink-mpc-planner/target/flink-mpc-planner.jar");
    static final Path ARCHIVE = ROOT.resolve("flink-mpc-dist/target/" + RELEASE + ".tar.gz");

    /** Names {@link #flinkVersions} for a {@code MethodSource}. */
    static final String FLINK_VERSIONS = "io.flinkmpc.system.Project#flinkVersions";

    private Project() {}

    static List<String> flinkVersions() {
        return List.of(System.getProperty("flink.versions", "1.20.3,2.3.0").split(","));
    }
}
