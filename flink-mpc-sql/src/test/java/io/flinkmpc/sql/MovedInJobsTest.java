package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.Rule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataBase;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataLong;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * How often real jobs move their input: in SQL with a catalog's statistics, and on plain streams.
 */
@Tag("slow")
class MovedInJobsTest extends ClusterTest {
    private static final int IN = 420_000;

    private final StreamExecutionEnvironment environment = newEnvironment();
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(environment);

    @TempDir private Path folder;

    @ParameterizedTest
    @ValueSource(ints = {8, 16, 64})
    void aStar(int workers) throws Exception {
        store("f", IN, i -> new long[] {i % 2 == 0 ? 0 : i % 400, i % 397, i});
        store("d", 400, i -> new long[] {i, i % 7});

        assertThat(
                        inSql(
                                        workers,
                                        "SELECT p.c1, q.c1 AS e, COUNT(*) FROM f JOIN d p ON f.c0 = p.c0 JOIN d q ON f.c1 = q.c0 GROUP BY p.c1, q.c1")
                                .moved())
                .isLessThan(1.3);
        assertThat(onStreams(workers, "Q(x, y, v) :- f(a, b, v), d(a, x), d(b, y)").moved())
                .isLessThan(3.3);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 16, 64})
    void aChainOfFive(int workers) throws Exception {
        int rows = IN / 5;
        store("r", rows, i -> new long[] {i, i * 11L % rows});
        String joins =
                IntStream.range(1, 5)
                        .mapToObj(i -> " JOIN r r%d ON r%1$d.c0 = r%d.c1".formatted(i, i - 1))
                        .collect(Collectors.joining());

        assertThat(inSql(workers, "SELECT r0.c0, r4.c1 FROM r r0" + joins).moved()).isLessThan(3.5);
        assertThat(
                        onStreams(workers, "Q(a, f) :- r(a, b), r(b, c), r(c, d), r(d, e), r(e, f)")
                                .moved())
                .isLessThan(5);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 16, 64})
    void theTwoSidedInstance(int workers) throws Exception {
        Instance hard = Instances.twoSided(IN, 66L * IN, 1);
        for (String relation : hard.relations()) {
            List<long[]> tuples = hard.tuples(relation);
            store(relation, tuples.size(), tuples::get);
        }

        assertThat(
                        inSql(
                                        workers,
                                        "SELECT R1.c0, R3.c1 FROM R1 JOIN R2 ON R1.c1 = R2.c0 JOIN R3 ON R2.c1 = R3.c0")
                                .moved())
                .isLessThan(7);
        assertThat(onStreams(workers, "Q(a, d) :- R1(a, b), R2(b, c), R3(c, d)").moved())
                .isLessThan(7);
    }

    private LoadReport inSql(int workers, String sql) throws Exception {
        LoadReport report = reportOf(MpcSql.on(tables).parallelism(workers).plan(sql));
        assertThat(report.out()).isPositive();
        return report;
    }

    private LoadReport onStreams(int workers, String rule) throws Exception {
        environment.setParallelism(workers);
        MpcJoin join = MpcJoin.of(rule);
        Rule.parse(rule).relations().forEach(name -> join.input(name, stream(name)));
        MpcResult<Row> result = join.build();
        environment.getConfig().enableObjectReuse();
        result.rows().sinkTo(new DiscardingSink<>());
        LoadReport report = result.report(environment.execute());
        assertThat(report.reason()).contains("Known: nothing");
        assertThat(report.out()).isPositive();
        return report;
    }

    private DataStream<Row> stream(String name) {
        Table table = tables.from(name);
        TypeInformation<?>[] types =
                new TypeInformation<?>[table.getResolvedSchema().getColumnCount()];
        Arrays.fill(types, Types.LONG);
        return tables.toDataStream(table).map(row -> row, Types.ROW(types));
    }

    /** A CSV table of the columns c0, c1 and so on, with its statistics in the catalog. */
    private void store(String name, int rows, IntFunction<long[]> tuple) throws Exception {
        List<long[]> tuples = IntStream.range(0, rows).mapToObj(tuple).toList();
        Map<String, CatalogColumnStatisticsDataBase> columns = new TreeMap<>();
        for (int column = 0; column < tuples.get(0).length; column++) {
            int at = column;
            long distinct = tuples.stream().mapToLong(row -> row[at]).distinct().count();
            columns.put("c" + at, new CatalogColumnStatisticsDataLong(null, null, distinct, 0L));
        }
        List<String> lines =
                tuples.stream()
                        .map(row -> Arrays.toString(row).replaceAll("[\\[\\] ]", ""))
                        .toList();
        createCsvTable(
                tables,
                name,
                String.join(" BIGINT, ", columns.keySet()) + " BIGINT",
                Files.write(folder.resolve(name + ".csv"), lines));
        Catalog catalog = tables.getCatalog(tables.getCurrentCatalog()).orElseThrow();
        ObjectPath path = new ObjectPath(tables.getCurrentDatabase(), name);
        catalog.alterTableStatistics(path, new CatalogTableStatistics(rows, -1, -1, -1), false);
        catalog.alterTableColumnStatistics(path, new CatalogColumnStatistics(columns), false);
    }
}
