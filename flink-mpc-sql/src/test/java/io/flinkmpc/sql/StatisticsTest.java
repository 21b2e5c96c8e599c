package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.rounds.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataLong;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The catalog's statistics choose the plan, and never the rows. */
@Tag("every-flink")
class StatisticsTest extends ClusterTest {
    private static final int ROWS = 30_000;
    private static final String CHAIN =
            "SELECT p.a, r.b FROM big p JOIN big q ON p.b = q.a JOIN big r ON q.b = r.a";
    private static final String STAR =
            "SELECT big.a, small.b FROM big JOIN small ON big.b = small.a";

    private final StreamTableEnvironment tables = newTables();

    @BeforeEach
    void createTables(@TempDir Path folder) throws IOException {
        for (int rows : List.of(ROWS, 50)) {
            String name = rows == ROWS ? "big" : "small";
            List<String> lines =
                    IntStream.range(0, rows).mapToObj(i -> i + "," + i * 7 % rows).toList();
            createCsvTable(
                    tables,
                    name,
                    "a BIGINT, b BIGINT",
                    Files.write(folder.resolve(name + ".csv"), lines));
        }
    }

    @Test
    void distinctValuesShowThatAChainCannotGrow() throws Exception {
        LoadReport sized = run(CHAIN);
        analyze("big", ROWS);
        LoadReport analyzed = run(CHAIN);

        assertThat(List.of(sized.out(), analyzed.out())).containsOnly((long) ROWS);
        assertThat(sized.reason()).doesNotContain("Measured: nothing");
        assertThat(analyzed.reason()).contains("unique", "Measured: nothing");
        assertThat(analyzed.moved()).isLessThan(1.4);
    }

    @Test
    void theSizesOfTheFilesAreEnoughToBroadcast() throws Exception {
        LoadReport report = run(STAR);

        assertThat(report.rounds())
                .extracting(LoadReport.Round::name)
                .containsExactly(Plan.TO_SCANS, "broadcast join");
        assertThat(report.moved()).isLessThan(1.1);
    }

    @ParameterizedTest
    @CsvSource({"30, 50000", "30000000, 1"})
    void statisticsThatAreFarOffLoseNoRow(long big, long small) throws Exception {
        analyze("big", big);
        analyze("small", small);

        assertThat(run(STAR).out()).isEqualTo(50);
        assertThat(run(CHAIN).out()).isEqualTo(ROWS);
    }

    private LoadReport run(String sql) throws Exception {
        return reportOf(MpcSql.on(tables).parallelism(8).plan(sql));
    }

    private void analyze(String table, long rows) throws Exception {
        Catalog catalog = tables.getCatalog(tables.getCurrentCatalog()).orElseThrow();
        ObjectPath path = new ObjectPath(tables.getCurrentDatabase(), table);
        CatalogColumnStatisticsDataLong unique =
                new CatalogColumnStatisticsDataLong(0L, rows, rows, 0L);
        catalog.alterTableStatistics(path, new CatalogTableStatistics(rows, -1, -1, -1), false);
        catalog.alterTableColumnStatistics(
                path, new CatalogColumnStatistics(Map.of("a", unique, "b", unique)), false);
    }
}
