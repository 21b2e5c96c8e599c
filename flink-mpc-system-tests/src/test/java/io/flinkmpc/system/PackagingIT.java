package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.tpch.Tpch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;

class PackagingIT {
    private static final String EMBEDDED = "1.20";

    static final List<Path> JARS =
            List.of(Project.JOB_JAR, Project.EXAMPLES_JAR, Project.PLANNER_JAR);

    @ParameterizedTest
    @FieldSource("JARS")
    void jarHoldsTheOperatorsAndNothingUnderAnotherProjectsName(Path jar) throws Exception {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            List<String> entries = zip.stream().map(ZipEntry::getName).toList();

            assertThat(entries.contains("io/flinkmpc/MpcJoin.class")).isTrue();
            assertThat(entries)
                    .filteredOn(name -> !name.matches(".*/|io/flinkmpc/.*|META-INF/.*"))
                    .isEmpty();
            assertThat(entries)
                    .filteredOn(name -> name.matches("META-INF/services/.+|META-INF/.*\\.class"))
                    .allMatch(
                            name ->
                                    name.matches(
                                            "META-INF/services/(io.flinkmpc|org.apache.flink)\\..*"));
        }
    }

    @ParameterizedTest
    @CsvSource({"core, core/query/Rule", "operators, MpcJoin", "sql, sql/MpcSql"})
    void libraryHasSourcesAndJavadoc(String module, String type) throws Exception {
        String artifact = "flink-mpc-" + module;
        Path jar = Project.ROOT.resolve(artifact + "/target/" + artifact + "-" + Project.VERSION);

        try (ZipFile sources = new ZipFile(jar + "-sources.jar");
                ZipFile javadoc = new ZipFile(jar + "-javadoc.jar")) {
            assertThat(sources.getEntry("io/flinkmpc/" + type + ".java")).isNotNull();
            assertThat(javadoc.getEntry("io/flinkmpc/" + type + ".html")).isNotNull();
        }
    }

    @Test
    void archiveRunsRulesAndSqlWithoutMaven(@TempDir Path folder) throws Exception {
        Path home = Files.createDirectory(folder.resolve("with a space"));
        Command.of("tar", "-xzf", Project.ARCHIVE).in(home).succeed();
        Path brokenMaven = Files.createDirectory(folder.resolve("path")).resolve("mvn");
        Files.writeString(brokenMaven, "#!/bin/sh\nexit 1\n");
        assertThat(brokenMaven.toFile().setExecutable(true)).isTrue();

        for (Workload workload : Workload.kinds().subList(2, 4)) {
            Path output = folder.resolve(workload + "-output.csv");
            Command.of(home.resolve(Project.RELEASE + "/bin/flink-mpc"))
                    .with(workload.prepare(folder), "-o", output.getFileName())
                    .environment("PATH", brokenMaven.getParent() + ":" + System.getenv("PATH"))
                    .environment("XDG_CACHE_HOME", folder.resolve("cache"))
                    .in(folder)
                    .succeed();

            workload.assertAnswer(output);
        }
    }

    @Test
    void launcherRunsAScriptOverFlinksParquetTables(@TempDir Path folder) throws Exception {
        ParquetScript script = new ParquetScript(folder);

        Command.of(Project.LAUNCHER, script.prepare())
                .with(AddOn.options("--jar", EMBEDDED, AddOn.PARQUET, AddOn.HADOOP))
                .succeed();

        script.assertAnswer();
    }

    @Test
    void launcherReadsAndReplacesObjectsThroughAPlugin(@TempDir Path folder) throws Exception {
        Path plugin = Files.createDirectories(folder.resolve("plugins/s3"));
        Files.copy(AddOn.S3.jars(EMBEDDED).get(0), plugin.resolve("s3.jar"));
        try (ObjectStore store = new ObjectStore()) {
            ObjectsQuery query = new ObjectsQuery(store, "embedded/", folder);

            Command.of(Project.LAUNCHER, query.prepare(), store.options())
                    .environment("FLINK_PLUGINS_DIR", plugin.getParent())
                    .succeed();

            query.assertAnswer();
        }
    }

    @Test
    void archiveRunsAScriptFromOnePartitionedTableToAnother(@TempDir Path folder) throws Exception {
        Command.of("tar", "-xzf", Project.ARCHIVE).in(folder).succeed();
        Files.writeString(
                Files.createDirectories(folder.resolve("in/d=1")).resolve("a"), "1,2\n2,3\n");
        Files.writeString(Files.createDirectories(folder.resolve("in/d=2")).resolve("a"), "3,4\n");
        Files.writeString(
                folder.resolve("job.sql"),
                """
                CREATE TABLE edges (x INT, y INT, d INT) PARTITIONED BY (d)
                WITH ('connector' = 'filesystem', 'path' = 'in', 'format' = 'csv');
                CREATE TABLE paths (x INT, y INT, d INT) PARTITIONED BY (d)
                WITH ('connector' = 'filesystem', 'path' = 'out', 'format' = 'json');
                INSERT INTO paths SELECT a.x, b.y, b.d FROM edges a JOIN edges b ON a.y = b.x;
                """);

        Command.of(folder.resolve(Project.RELEASE + "/bin/flink-mpc"), "run", "@job.sql")
                .with("--report", "load.json")
                .environment("FLINK_MPC_CLASS_DATA", "off")
                .in(folder)
                .succeed();

        assertThat(Tpch.rowsIn(folder.resolve("out/d=1"))).containsExactly("{\"x\":1,\"y\":3}");
        assertThat(Tpch.rowsIn(folder.resolve("out/d=2"))).containsExactly("{\"x\":2,\"y\":4}");
        assertThat(folder.resolve("load.json")).content().containsPattern("\"out\": ?2");
        assertThat(folder.resolve(Project.RELEASE + "/opt/flink-mpc-planner.jar"))
                .hasSameBinaryContentAs(Project.PLANNER_JAR);
    }
}
