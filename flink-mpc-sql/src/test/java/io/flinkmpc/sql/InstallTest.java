package io.flinkmpc.sql;

import static org.apache.flink.table.api.Expressions.$;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.sql.tpch.Tpch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.JobListener;
import org.apache.flink.table.api.ExplainDetail;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.testutils.logging.LoggerAuditingExtension;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.event.Level;

/** Every way to a batch query, after {@code install}. */
@Tag("every-flink")
class InstallTest {
    private static final String PATHS = "SELECT a.x, b.y FROM g a JOIN g b ON a.y = b.x";
    private static final List<String> ANSWER = List.of("1,3", "1,4", "2,1", "3,2");

    @RegisterExtension
    final LoggerAuditingExtension log =
            new LoggerAuditingExtension("io.flinkmpc.sql.dropin.ReportLog", Level.INFO);

    private final TableEnvironment tables = PlainTables.create(RuntimeExecutionMode.BATCH);
    private final LoadReports reports = MpcSql.install(tables);

    @TempDir Path folder;

    @BeforeEach
    void createTables() throws IOException {
        Files.writeString(folder.resolve("g"), "1,2\n2,3\n2,4\n3,1\n");
        List.of("g", "t1", "t2").forEach(name -> create(tables, name));
    }

    private void create(TableEnvironment in, String name) {
        in.executeSql(
                "CREATE TABLE " + name + " (x INT, y INT)" + Tpch.csvAt(folder.resolve(name)));
    }

    private List<String> rowsIn(String table) throws IOException {
        return Tpch.rowsIn(folder.resolve(table));
    }

    private static List<String> read(TableResult result) {
        return CollectionUtil.iteratorToList(result.collect()).stream()
                .map(row -> row.getField(0) + "," + row.getField(1))
                .sorted()
                .toList();
    }

    @Test
    void eachJobHasItsOwnReportAndTheOptionsOfItsTime() throws Exception {
        tables.executeSql("SET 'mpc.parallelism' = '3'");
        tables.executeSql("SET 'mpc.algorithm' = 'hypercube'");
        TableResult insert = tables.executeSql("INSERT INTO t1 " + PATHS);
        tables.getConfig().set("mpc.parallelism", "5");
        TableResult select = tables.sqlQuery(PATHS).execute();

        assertThat(read(select)).isEqualTo(ANSWER);
        assertThat(reports.of(select).orElseThrow().workers()).isEqualTo(5);
        assertThat(reports.of(insert).orElseThrow())
                .extracting(LoadReport::workers, LoadReport::algorithm, LoadReport::out)
                .containsExactly(3, "hypercube", 4L);
        assertThat(rowsIn("t1")).isEqualTo(ANSWER);
    }

    @Test
    void createTableAsLogsAndSavesItsReport() throws Exception {
        tables.getConfig().set("table.dml-sync", "true");
        tables.getConfig().set(MpcSqlOptions.REPORT_DIR, folder.resolve("reports").toString());
        MpcSql.install(tables);

        TableResult result =
                tables.executeSql(
                        "CREATE TABLE made" + Tpch.csvAt(folder.resolve("made")) + " AS " + PATHS);

        assertThat(rowsIn("made")).isEqualTo(ANSWER);
        String job = result.getJobClient().orElseThrow().getJobID().toString();
        assertThat(log.getMessages())
                .filteredOn(line -> line.contains(job))
                .singleElement()
                .asString()
                .contains("p = 2", "out = 4", "No worker was overloaded");
        assertThat(folder.resolve("reports/" + job + ".html"))
                .content()
                .contains(job, "No worker was overloaded", "The plan that ran", "Join tree");
        assertThat(folder.resolve("reports/" + job + ".json"))
                .hasContent(reports.of(result).orElseThrow().toJson());
    }

    @Test
    void aStatementSetRunsAJoinThatItsInsertsShareAndOneAboveIt() throws Exception {
        Table g = tables.from("g");
        Table paths = g.join(g.as("u", "v")).where($("y").isEqual($("u"))).select($("x"), $("v"));
        Table longer =
                paths.join(g.as("s", "t")).where($("v").isEqual($("s"))).select($("x"), $("t"));

        TableResult result =
                tables.createStatementSet()
                        .add(paths.insertInto("t1"))
                        .add(longer.insertInto("t2"))
                        .addInsertSql("INSERT INTO t2 SELECT 0, 0")
                        .execute();

        assertThat(reports.of(result).orElseThrow().out()).isEqualTo(8);
        assertThat(rowsIn("t1")).isEqualTo(ANSWER);
        assertThat(rowsIn("t2")).containsExactly("0,0", "1,1", "2,2", "3,3", "3,4");
    }

    @Test
    void explainShowsEveryRuleUntilTheOptionIsOff() {
        String nested =
                "INSERT INTO t1 SELECT g.x, g.y FROM g JOIN (%s LIMIT 9) p ON g.x = p.y"
                        .formatted(PATHS);

        assertThat(tables.explainSql(nested, ExplainDetail.JSON_EXECUTION_PLAN))
                .contains("MpcJoin", "Q1(", "Q2(", "Q2 round 1/")
                .doesNotContain("InnerJoin");
        tables.executeSql("SET 'mpc.sql.enabled' = 'false'");
        assertThat(tables.explainSql(nested)).contains("InnerJoin").doesNotContain(") :- ");
        tables.executeSql("SET 'mpc.sql.enabled' = 'true'");
        assertThat(read(tables.executeSql(PATHS))).isEqualTo(ANSWER);
        assertThat(tables.executeSql("EXPLAIN " + PATHS).collect().next().toString())
                .contains(") :- ");
    }

    @Test
    void aQueryHasOneCurrentTimeBelowAndAboveAJoin() throws Exception {
        tables.getConfig().set("table.local-time-zone", "Asia/Kathmandu");
        String now =
                Stream.of(
                                "CURRENT_TIMESTAMP",
                                "NOW()",
                                "LOCALTIMESTAMP",
                                "CURRENT_DATE",
                                "LOCALTIME")
                        .map(call -> "CAST(" + call + " AS STRING)")
                        .collect(Collectors.joining(" || '|' || "));
        String sql =
                """
                SELECT a.stamp, %s, CURRENT_TIMESTAMP
                FROM (SELECT y, MAX(%s) AS stamp FROM g GROUP BY y) a JOIN g b ON a.y = b.x"""
                        .formatted(now, now);

        TableResult result = tables.executeSql(sql);
        Row row = CollectionUtil.iteratorToList(result.collect()).get(0);

        assertThat(reports.of(result)).isPresent();
        assertThat(row.getField(0)).isEqualTo(row.getField(1));
        String local =
                DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss.SSS")
                        .format(row.<Instant>getFieldAs(2).atZone(ZoneId.of("Asia/Kathmandu")));
        assertThat(row.<String>getFieldAs(0).split("\\|"))
                .containsExactly(
                        local, local, local, local.substring(0, 10), local.substring(11, 19));
    }

    @Test
    void keysMatchByExactValueInOurJoinsAndInFlinks() {
        String sums = "SELECT x, SUM(CAST(y AS DECIMAL(9, 2)) + 0.25) AS s FROM g GROUP BY x";
        String sql =
                "SELECT x, v FROM ("
                        + sums
                        + ") %s JOIN (VALUES (2.254), (1.250)) AS t (v) ON s = v";

        assertThat(read(tables.executeSql(sql.formatted("INNER")))).containsExactly("3,1.250");
        assertThat(read(tables.executeSql(sql.formatted("LEFT"))))
                .containsExactly("1,null", "2,null", "3,1.250");
    }

    @Test
    void partitionsArePrunedAndOverwritten() throws Exception {
        tables.executeSql(
                "CREATE TABLE parts (x INT, y INT, p INT) PARTITIONED BY (p)"
                        + Tpch.csvAt(folder.resolve("parts")));
        Files.writeString(Files.createDirectories(folder.resolve("parts/p=9")).resolve("f"), "bad");
        for (int time = 0; time < 2; time++) {
            tables.executeSql("INSERT OVERWRITE parts PARTITION (p = 1) " + PATHS).await();
        }

        TableResult result =
                tables.executeSql("SELECT x, parts.y FROM parts JOIN g USING (x) WHERE p = 1");

        assertThat(read(result)).containsExactly("1,3", "1,4", "2,1", "2,1", "3,2");
        assertThat(reports.of(result)).isPresent();
    }

    @Test
    void aStreamTableEnvironmentKeepsItsDataStreamsAndListeners() throws Exception {
        var environment = ClusterTest.newEnvironment();
        List<JobClient> heard = new ArrayList<>();
        environment.registerJobListener(
                new JobListener() {
                    @Override
                    public void onJobSubmitted(JobClient job, Throwable failure) {
                        heard.add(job);
                    }

                    @Override
                    public void onJobExecuted(JobExecutionResult job, Throwable failure) {}
                });
        StreamTableEnvironment bridged = StreamTableEnvironment.create(environment);
        LoadReports ofBridged = MpcSql.install(bridged);
        create(bridged, "g");

        assertThat(read(MpcSql.query(bridged, PATHS).execute())).isEqualTo(ANSWER);
        var rows = bridged.toDataStream(bridged.sqlQuery(PATHS)).collectAsync();
        var job = environment.executeAsync();

        assertThat(CollectionUtil.iteratorToList(rows)).hasSize(4).contains(Row.of(3, 2));
        assertThat(ofBridged.of(job.getJobExecutionResult().get()).orElseThrow().out())
                .isEqualTo(4);
        assertThat(heard).hasSize(2);
    }
}
