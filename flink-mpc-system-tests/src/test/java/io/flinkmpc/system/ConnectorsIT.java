package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.tpch.Tpch;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Other people's connectors, formats and servers, with our joins on and off. */
@ParameterizedClass(name = "Flink {0}")
@MethodSource(Project.FLINK_VERSIONS)
class ConnectorsIT {
    /**
     * Twelve shops on five days. On each day three are closed. In DuckDB's SQL and PostgreSQL's.
     */
    private static final String SALES =
            """
            SELECT shop::INT AS shop, (100 * dt + shop)::INT AS amount, dt::INT AS dt
            FROM generate_series(1, 12) AS s(shop), generate_series(1, 5) AS d(dt)
            WHERE (shop + dt) % 4 <> 0
            """;

    private static final String SALES_COLUMNS = " (shop INT, amount INT, dt INT)";
    private static final String CHANGES_COLUMNS = " (shop INT, growth INT, joins STRING)";
    private static final int ROWS_A_DAY = 9;

    private static final String TODAY_AGAINST_YESTERDAY =
            """
            SELECT t.shop, t.amount - COALESCE(y.amount, 0)
            FROM sales t LEFT JOIN sales y ON t.shop = y.shop AND y.dt = 4 WHERE t.dt = 5
            """;

    private static ObjectStore store;
    private static Cluster cluster;
    private static URI gateway;

    @Parameter String version;
    @TempDir Path folder;

    private final Oracle oracle = new Oracle(Map.of("sales", SALES));
    private Gateway session;

    @BeforeAll
    static void startStore() throws Exception {
        store = new ObjectStore();
    }

    @AfterAll
    static void stopStore() throws IOException {
        if (store != null) {
            store.close();
        }
    }

    @BeforeParameterizedClassInvocation
    static void start(String version) throws Exception {
        cluster =
                new Cluster(
                        version,
                        AddOn.options(
                                "--lib",
                                version,
                                AddOn.HADOOP,
                                AddOn.PAIMON,
                                AddOn.ICEBERG,
                                AddOn.POSTGRESQL),
                        AddOn.options("--plugin", version, AddOn.S3),
                        store.options(),
                        "-Drestart-strategy.type=none",
                        Cluster.ONE_TASK_MANAGER);
        gateway = cluster.startGateway();
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        if (cluster != null) {
            cluster.close();
            cluster = null;
        }
    }

    @BeforeEach
    void openSession() throws Exception {
        session = new Gateway(gateway);
        session.run("SET 'execution.runtime-mode' = 'batch'");
        session.run("SET 'mpc.sql.strict' = 'true'");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({"paimon, filesystem, metastore", "iceberg, hadoop, catalog-type"})
    void aLakesPartitionsAreReadAndOverwritten(String lake, String kind, String kindOption)
            throws Exception {
        Path warehouse = folder.resolve("warehouse");
        oracle.exportWithoutHeader("sales", folder.resolve("sales.csv"));
        session.run(
                "CREATE CATALOG lake WITH ('type' = '%s', '%s' = '%s', 'warehouse' = '%s')"
                        .formatted(lake, kindOption, kind, warehouse.toUri()));
        session.run("CREATE DATABASE lake.shops");
        session.run("USE lake.shops");
        session.run(
                "CREATE TEMPORARY TABLE csv"
                        + SALES_COLUMNS
                        + Tpch.csvAt(folder.resolve("sales.csv")));
        session.run("CREATE TABLE sales" + SALES_COLUMNS + " PARTITIONED BY (dt)");
        session.run("CREATE TABLE changes" + CHANGES_COLUMNS + " PARTITIONED BY (joins)");
        finish(
                """
                EXECUTE STATEMENT SET BEGIN
                INSERT INTO sales SELECT * FROM csv;
                INSERT INTO changes VALUES (0, 0, 'on'), (0, 0, 'off'), (0, 0, 'other');
                END
                """);
        // A job that reads any earlier day will fail.
        deleteFilesOf(warehouse, "dt=[123]");

        for (boolean on : List.of(false, true)) {
            compareDays("INSERT OVERWRITE changes", on);
        }

        List<String> expected = new ArrayList<>(expectedChanges());
        expected.add("0,0,other");
        assertThat(session.run("SELECT * FROM changes"))
                .containsExactlyInAnyOrderElementsOf(expected);
        // Iceberg's source takes no keys while the job runs.
        if (lake.equals("paimon")) {
            assertADimensionPrunesTheDays();
        }
    }

    private void assertADimensionPrunesTheDays() throws Exception {
        Path days = Files.writeString(folder.resolve("days.csv"), "1,old\n4,new\n5,new\n");
        session.run("CREATE TEMPORARY TABLE ages (dt INT, age STRING)" + Tpch.csvAt(days));

        assertThat(
                        session.run(
                                "SELECT shop, amount FROM sales s JOIN ages a ON s.dt = a.dt WHERE age = 'new'"))
                .containsExactlyInAnyOrderElementsOf(
                        oracle.rows("SELECT shop, amount FROM sales WHERE dt >= 4"));
    }

    @Test
    void postgresReturnsOnlyTheTwoDaysAndTakesTheRows() throws Exception {
        try (Postgres postgres = new Postgres()) {
            postgres.run("CREATE TABLE sales AS " + SALES);
            postgres.run("CREATE TABLE changes" + CHANGES_COLUMNS.replace("STRING", "TEXT"));
            session.run("CREATE TABLE sales" + SALES_COLUMNS + postgres.connector("sales"));
            session.run("CREATE TABLE changes" + CHANGES_COLUMNS + postgres.connector("changes"));

            for (boolean on : List.of(false, true)) {
                compareDays("INSERT INTO changes", on);

                assertThat(postgres.rowsReturnedFrom("sales"))
                        .as("on: %s", on)
                        .isEqualTo(2 * ROWS_A_DAY);
            }

            assertThat(postgres.run("TABLE changes"))
                    .containsExactlyInAnyOrderElementsOf(expectedChanges());
        }
    }

    @Test
    void theJobJarRunsAScriptOverFlinksParquetTables() throws Exception {
        ParquetScript script = new ParquetScript(folder);

        cluster.flink("run", Project.JOB_JAR, script.prepare())
                .with(AddOn.options("--jar", version, AddOn.PARQUET))
                .succeed();

        script.assertAnswer();
    }

    @Test
    void theJobJarReadsAndReplacesObjects() throws Exception {
        ObjectsQuery query = new ObjectsQuery(store, "flink-" + version + "/", folder);

        cluster.flink("run", Project.JOB_JAR, query.prepare()).succeed();

        query.assertAnswer();
    }

    /** Writes the comparison under the name "on" or "off", with our joins so. */
    private void compareDays(String insert, boolean on) throws Exception {
        session.run("SET 'mpc.sql.enabled' = '" + on + "'");
        Job job =
                finish(
                        "%s SELECT *, '%s' FROM (%s)"
                                .formatted(insert, on ? "on" : "off", TODAY_AGAINST_YESTERDAY));
        assertThat(!job.rounds().isEmpty()).as("the job has rounds").isEqualTo(on);
    }

    private List<String> expectedChanges() throws Exception {
        List<String> rows = oracle.rows(TODAY_AGAINST_YESTERDAY);
        assertThat(rows).hasSize(ROWS_A_DAY);
        return rows.stream().flatMap(row -> Stream.of(row + ",on", row + ",off")).toList();
    }

    private Job finish(String insert) throws Exception {
        Job job = new Job(cluster, session.run(insert).get(0));
        job.awaitState("FINISHED");
        return job;
    }

    private static void deleteFilesOf(Path warehouse, String partitions) throws IOException {
        try (Stream<Path> all = Files.walk(warehouse)) {
            List<Path> files =
                    all.filter(
                                    file ->
                                            file.toString()
                                                    .matches(".*/" + partitions + "/.*\\.parquet"))
                            .toList();
            assertThat(files).isNotEmpty();
            for (Path file : files) {
                Files.delete(file);
            }
        }
    }
}
