package io.flinkmpc.sql;

import static org.apache.flink.table.api.Expressions.$;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the parts of a query are put together into one job. */
@Tag("every-flink")
class JobShapeTest extends ClusterTest {
    private static final String PATHS = " FROM g p JOIN g q ON p.dst = q.src";

    private final StreamExecutionEnvironment environment = newEnvironment();
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(environment);

    @BeforeEach
    void createGraph(@TempDir Path folder) throws IOException {
        Path file = Files.write(folder.resolve("g.csv"), List.of("1,2,a", "2,3,b", "2,4,c"));
        createCsvTable(tables, "g", "src INT, dst INT, label STRING", file);
    }

    @Test
    void aSelfJoinScansOnceAndItsRowsStreamIntoFlinksAggregate() {
        String sql =
                "SELECT p.label, SUM(ABS(p.src - q.dst))"
                        + PATHS
                        + " WHERE p.src <> q.dst GROUP BY p.label";
        tables.toDataStream(MpcSql.on(tables).parallelism(5).plan(sql).table())
                .sinkTo(new DiscardingSink<>());

        List<JobVertex> vertices =
                environment
                        .getStreamGraph()
                        .getJobGraph()
                        .getVerticesSortedTopologicallyFromSources();

        assertThat(vertices).filteredOn(JobVertex::isInputVertex).hasSize(1);
        assertThat(vertices)
                .filteredOn(vertex -> vertex.getName().matches("Q1 round.*Calc.*Aggregate.*"))
                .as(vertices.toString())
                .extracting(JobVertex::getParallelism)
                .containsExactly(5);
    }

    @ParameterizedTest
    @CsvSource({"true, 2", "false, 8"})
    void fewGroupsAreSummedByFewTasks(boolean elastic, int tasks) throws Exception {
        tables.getConfig().set(MpcOptions.ELASTIC_ROUNDS, elastic);
        Table count = MpcSql.on(tables).parallelism(8).plan("SELECT COUNT(*)" + PATHS).table();
        DataStream<Row> rows = tables.toDataStream(count);

        assertThat(rows.getTransformation().getTransitivePredecessors())
                .filteredOn(step -> step.getName().endsWith("aggregate all rows"))
                .extracting(Transformation::getParallelism)
                .containsExactly(tasks);
        assertThat(rows.executeAndCollect(10)).containsExactly(Row.of(2L));
    }

    @Test
    void planningLeavesTheEnvironmentAsItWas() {
        // Flink writes some settings of its own whenever it translates a query.
        tables.from("g").explain();
        Map<String, String> settings = environment.getConfiguration().toMap();
        Map<String, String> tableSettings = tables.getConfig().getConfiguration().toMap();

        MpcSql.query(tables, "SELECT p.src" + PATHS + " WHERE q.dst IN (SELECT src FROM g)");

        assertThat(environment.getConfiguration().toMap())
                .containsOnlyKeys(settings.keySet())
                .allSatisfy(
                        (key, value) ->
                                assertThat(
                                                key.contains("query-start")
                                                        || value.equals(settings.get(key)))
                                        .isTrue());
        assertThat(tables.getConfig().getConfiguration().toMap()).isEqualTo(tableSettings);
        assertThat(environment.getTransformations()).isEmpty();
        assertThat(tables.listTables()).containsExactly("g");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rowsAreRightWithAndWithoutObjectReuse(boolean reuse) throws Exception {
        environment.configure(new Configuration().set(PipelineOptions.OBJECT_REUSE, reuse));
        Table paths = MpcSql.query(tables, "SELECT p.label, q.label, q.dst" + PATHS);

        assertThat(tables.toDataStream(paths).executeAndCollect(10))
                .map(Row::toString)
                .containsExactlyInAnyOrder("+I[a, b, 3]", "+I[a, c, 4]");
    }

    @Test
    void aTableApiQueryIsSplitToo() {
        Table joined =
                tables.from("g")
                        .join(tables.from("g").as("via", "end", "last"))
                        .where($("dst").isEqual($("via")))
                        .groupBy($("label"))
                        .select($("label"), $("end").sum());

        MpcSqlResult query = MpcSql.on(tables).strict(true).plan(joined);

        assertThat(query.joins()).hasSize(1);
        assertThat(rowsOf(query.table())).containsExactly(Row.of("a", 7));
    }

    @Test
    void aRuleTakesTablesAsInputs() throws Exception {
        Table typed =
                tables.sqlQuery(
                        "SELECT src, DATE '2024-02-29', ARRAY[dst], label FROM g WHERE dst = 3");

        DataStream<Row> rows =
                MpcJoin.of("Q(a, day, ends, label) :- G(a, b, _), T(b, day, ends, label)")
                        .input("G", MpcTables.input(tables, tables.from("g")))
                        .input("T", MpcTables.input(tables, typed))
                        .build()
                        .rows();

        assertThat(rows.executeAndCollect(10))
                .map(Row::toString)
                .containsExactly("+I[1, 2024-02-29, [3], b]");
    }

    @ParameterizedTest
    @ValueSource(ints = {17, 64})
    void manyTablesPlanAndRun(int count) {
        StringJoiner from = new StringJoiner(", ");
        StringJoiner where = new StringJoiner(" AND ");
        for (int table = 0; table < count; table++) {
            tables.createTemporaryView(
                    "t" + table, tables.fromDataStream(environment.fromData(1, 2, table + 2)));
            from.add("t" + table);
            if (table > 0) {
                where.add(
                        "t%d.f0 + 1 = t%d.f0 + 1"
                                .formatted(table, count == 17 ? table / 2 : table - 1));
            }
        }

        MpcSqlResult query =
                MpcSql.on(tables)
                        .strict(true)
                        .plan("SELECT t0.f0 FROM " + from + " WHERE " + where);

        assertThat(query.joins().get(0).rule().atoms()).hasSize(count);
        assertThat(rowsOf(query.table()))
                .containsExactlyInAnyOrder(Row.of(1), Row.of(2), Row.of(2));
    }
}
