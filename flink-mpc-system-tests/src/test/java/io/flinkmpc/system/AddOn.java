package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Jars that users add to Flink. The module's POM fetches them. */
enum AddOn {
    HADOOP("{hadoop-client-*,commons-logging.jar}"),
    PARQUET("*parquet*"),
    PAIMON("paimon-*"),
    ICEBERG("iceberg-*"),
    POSTGRESQL("{flink-connector-jdbc*,openlineage-*,postgresql.jar}"),
    S3("flink-s3-*");

    static final Path FOLDER = Project.ROOT.resolve("flink-mpc-system-tests/target/add-ons");

    private final String glob;

    AddOn(String glob) {
        this.glob = glob;
    }

    /** The jars for a version of Flink. */
    List<Path> jars(String version) throws IOException {
        List<Path> jars = new ArrayList<>();
        for (String folder : List.of("any-flink", "flink-" + version.charAt(0))) {
            try (DirectoryStream<Path> found =
                    Files.newDirectoryStream(FOLDER.resolve(folder), glob)) {
                found.forEach(jars::add);
            }
        }
        assertThat(jars).as("jars of %s in %s", this, FOLDER).isNotEmpty();
        return jars;
    }

    /** The option before each jar of some add-ons. */
    static List<String> options(String option, String version, AddOn... addOns) throws IOException {
        List<String> options = new ArrayList<>();
        for (AddOn addOn : addOns) {
            addOn.jars(version).forEach(jar -> options.addAll(List.of(option, jar.toString())));
        }
        return options;
    }
}
