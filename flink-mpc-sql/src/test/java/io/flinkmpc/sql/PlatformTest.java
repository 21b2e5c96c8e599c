package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Our joins as nodes of Flink's plan, under the settings of a platform. */
@Tag("every-flink")
class PlatformTest extends ClusterTest {
    private static final String JOIN = "SELECT t.k, u.v FROM t JOIN u ON t.k = u.k";
    private static final String LIMIT = "execution.batch.adaptive.auto-parallelism.max-parallelism";

    private final StreamExecutionEnvironment environment = newEnvironment();
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(environment);
    private final CountedTables connector = new CountedTables(tables);
    private final LoadReports reports = MpcSql.install(tables);

    @BeforeEach
    void createTables() {
        for (String name : List.of("t", "u", "out0", "out1", "out2")) {
            connector.fill(
                    name,
                    IntStream.range(0, 5000)
                            .mapToObj(k -> new Integer[] {k, k < 10 ? 1 : 2})
                            .toList());
            String partitions = name.startsWith("out") ? "" : "PARTITIONED BY (v)";
            tables.executeSql(
                    "CREATE TABLE %s (k INT, v INT) %s WITH ('connector' = 'counted')"
                            .formatted(name, partitions));
        }
        tables.getConfig().set(MpcSqlOptions.STRICT, true);
    }

    @Test
    void explainShowsTheInputsUnderTheJoin() {
        assertThat(tables.explainSql(JOIN + " WHERE u.v > 1"))
                .containsPattern(
                        "MpcJoin\\(rule=\\[Q1\\(.*\\n.*:- TableSourceScan.*, t, project=\\[k].*\\n.*\\+- TableSourceScan.*, u, partitions=\\[\\{v=2}]");
    }

    @Test
    void thePlanHasTheStatisticsOfTheChosenPartitions() throws Exception {
        tables.getConfig().set(MpcSqlOptions.PARALLELISM, 16);

        LoadReport report =
                reports.of(tables.executeSql("INSERT INTO out0 " + JOIN + " WHERE u.v = 1"))
                        .orElseThrow();

        assertThat(report.in()).isEqualTo(5010);
        assertThat(report.rounds()).hasSize(1);
        assertThat(report.moved()).isLessThan(1.1);
    }

    @Test
    void insertsShareAnEqualJoinAndItsReport() throws Exception {
        StatementSet installed = tables.createStatementSet();
        StatementSet planned = tables.createStatementSet();
        List<MpcSqlResult> queries = new ArrayList<>();
        for (int sink = 0; sink < 3; sink++) {
            String query = JOIN.replace("u.v", "u.v + " + sink);
            installed.addInsertSql("INSERT INTO out%d %s".formatted(sink, query));
            queries.add(MpcSql.on(tables).plan(query));
            planned.addInsert("out" + sink, queries.get(sink).table());
        }

        assertThat(reports.of(installed.execute()).orElseThrow().out()).isEqualTo(5000);
        JobExecutionResult job =
                planned.execute().getJobClient().orElseThrow().getJobExecutionResult().get();
        assertThat(queries)
                .allSatisfy(query -> assertThat(query.report(job).out()).isEqualTo(5000));
        assertThat(connector.takeWritten()).hasSize(2 * 3 * 5000);
        assertThat(connector.takeReads().get("t").scans()).isEqualTo(2);
    }

    @Test
    void theJoinsOfAJobHaveDifferentNames() {
        tables.createStatementSet()
                .addInsertSql("INSERT INTO out0 " + JOIN)
                .addInsertSql("INSERT INTO out1 " + JOIN + " WHERE t.k < u.v")
                .attachAsDataStream();
        tables.toDataStream(tables.sqlQuery(JOIN)).sinkTo(new DiscardingSink<>());

        assertThat(environment.getStreamGraph().getStreamNodes())
                .map(StreamNode::getOperatorName)
                .filteredOn(name -> name.contains(" round 1/"))
                .map(name -> name.substring(0, name.indexOf(' ')))
                .containsExactlyInAnyOrder("Q1", "Q2", "Q3");
    }

    @ParameterizedTest
    @CsvSource({
        "6, parallelism.default=1 LIMIT=6",
        "6, parallelism.default=-1 LIMIT=6",
        "3, parallelism.default=3",
        "4, parallelism.default=3 table.exec.resource.default-parallelism=4",
        "3, parallelism.default=3 LIMIT=6 execution.batch.adaptive.auto-parallelism.enabled=false",
        "5, parallelism.default=1 LIMIT=16 pipeline.max-parallelism=5",
        "5, mpc.parallelism=8 pipeline.max-parallelism=5",
        "3, mpc.parallelism=3 LIMIT=6"
    })
    void pIsWhatAJoinOfFlinksCouldGet(int workers, String settings) throws Exception {
        for (String setting : settings.replace("LIMIT", LIMIT).split(" ")) {
            tables.getConfig().set(setting.split("=")[0], setting.split("=")[1]);
        }

        LoadReport report = reports.of(tables.executeSql("INSERT INTO out0 " + JOIN)).orElseThrow();

        assertThat(report.workers()).isEqualTo(workers);
        assertThat(connector.takeWritten()).hasSize(5000);
    }

    @Test
    void processingTimeAndGroupWindowsPassThroughAJoin() {
        String sql =
                """
                SELECT COUNT(*), MAX(CASE WHEN now > TIMESTAMP '2000-01-01 00:00:00' THEN 1 END)
                FROM (SELECT k, PROCTIME() AS now, TIMESTAMPADD(SECOND, k, TIMESTAMP '2020-01-01 00:00:00') AS ts FROM t WHERE v = 1) a JOIN u ON a.k = u.k
                GROUP BY TUMBLE(ts, INTERVAL '1' DAY) HAVING TUMBLE_END(ts, INTERVAL '1' DAY) > TIMESTAMP '1960-01-01 00:00:00'""";

        assertThat(rowsOf(tables.sqlQuery(sql))).containsExactly(Row.of(10L, 1));
    }
}
