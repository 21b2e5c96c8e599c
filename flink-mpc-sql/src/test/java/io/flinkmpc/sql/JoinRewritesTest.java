package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.ScalarFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules that outer, anti, null-safe, OR and range joins become, and their answers. */
class JoinRewritesTest extends ClusterTest {
    private static final String RULE = "Query: ";

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 1);
        database.tables().createTemporarySystemFunction("near", Near.class);
        database.tables().createTemporarySystemFunction("near_by_option", NearByOption.class);
        List<String> rows = new ArrayList<>();
        List<String> doubles =
                List.of("NaN", "Infinity", "-Infinity", "0.1", "0.3", "-0.0", "1e300");
        for (int step = -2; step <= 2; step++) {
            for (long base : List.of(0L, Long.MIN_VALUE)) {
                rows.add(
                        "%s,%s,%s,%s"
                                .formatted(
                                        rows.size(),
                                        (int) (base >> Integer.SIZE) + step,
                                        base + step,
                                        doubles.get(rows.size() % doubles.size())));
            }
        }
        database.add("ends", "id INT, i INT, l BIGINT, f DOUBLE", rows);
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static Stream<QueryCase> cases() throws IOException {
        return QueryCase.read("/joins.sql");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void becomesTheStatedRulesAndEqualsDuckDb(QueryCase query) throws SQLException {
        MpcSqlResult ours = strict(query.sql());

        if (!query.all("rule").isEmpty()) {
            assertThat(
                            ours.explain()
                                    .lines()
                                    .map(String::strip)
                                    .filter(line -> line.startsWith(RULE)))
                    .map(line -> line.substring(RULE.length()))
                    .isEqualTo(query.all("rule"));
        }
        query.all("explain").forEach(line -> assertThat(ours.explain()).contains(line));
        database.assertSameAsDuckDb(
                query.sql(), query.all("duckdb").stream().findFirst().orElse(query.sql()), ours);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "p JOIN ends q ON ABS(p.i - q.i) <= 1",
                "p LEFT JOIN ends q ON q.l - p.l > 2",
                "p JOIN ends q ON p.l + q.l BETWEEN -1 AND 0",
                "p JOIN ends q ON p.f - q.f <= 0.2",
                "p JOIN ends q ON NOT (p.f < q.f)"
            })
    void aBandOverflowsAndRoundsAsInFlink(String join) {
        String sql = "SELECT p.id, q.id FROM ends " + join;

        database.assertSameAsFlink(sql, strict(sql));
    }

    @Test
    void nullIsAValueOfEveryTypeOfKey() {
        String on =
                Stream.of(
                                "#.k > 1",
                                "CAST(#.s AS CHAR(3))",
                                "CAST(#.s AS BYTES)",
                                "#.m * 0",
                                "CAST(#.k AS TINYINT)",
                                "CAST(#.d AS TIMESTAMP(6))",
                                "CAST(#.d AS TIMESTAMP_LTZ(3))",
                                "CAST(CAST(#.d AS TIMESTAMP(0)) AS TIME)")
                        .map(
                                value ->
                                        "(%s) IS NOT DISTINCT FROM (%s)"
                                                .formatted(
                                                        value.replace('#', 'p'),
                                                        value.replace('#', 'q')))
                        .collect(Collectors.joining(" AND "));
        String sql = "SELECT p.id, q.id FROM a p LEFT JOIN a q ON " + on;

        database.assertSameAsFlink(sql, strict(sql));
    }

    @Test
    void aFunctionOfTheUsersDecidesAMatchInsideTheJoin() {
        String sql = "SELECT a.id, b.id FROM a LEFT JOIN b ON a.k = b.k AND near(a.x, b.x)";

        database.assertSameAsFlink(sql, strict(sql));
    }

    @Test
    void oneThatAsksItsTaskLeavesTheJoinToFlink() {
        String sql =
                "SELECT a.id, b.id FROM a LEFT JOIN b ON a.k = b.k AND near_by_option(a.x, b.x)";

        assertThatThrownBy(() -> strict(sql))
                .hasMessageContaining("only Flink can evaluate near_by_option(");
    }

    private static MpcSqlResult strict(String sql) {
        return MpcSql.on(database.tables()).strict(true).plan(sql);
    }

    /** Whether two numbers differ by 2 at most. */
    public static class Near extends ScalarFunction {
        private static final long serialVersionUID = 1L;

        int distance = 2;

        public Boolean eval(Integer left, Integer right) {
            return left == null || right == null ? null : Math.abs(left - right) <= distance;
        }
    }

    /** Takes the distance from the job's parameters. */
    public static class NearByOption extends Near {
        private static final long serialVersionUID = 1L;

        @Override
        public void open(FunctionContext context) {
            distance = Integer.parseInt(context.getJobParameter("distance", "1"));
        }
    }
}
