package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Aggregates across tables go into the rule's head, and stay right. */
class SeparatedAggregatesTest extends ClusterTest {
    /** {@code -Dcases=N} runs more queries. */
    private static final int CASES = Integer.getInteger("cases", 5);

    private static final String JOIN = " FROM a JOIN b ON a.k = b.k";

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 3);
        database.add("odd", RandomAggregates.ODD_COLUMNS, RandomAggregates.oddRows(3));
        database.add(
                "big",
                "k INT, n BIGINT, i INT, g DOUBLE",
                List.of(
                        "1,9000000000000000001,2000000000,1E16",
                        "1,9000000000000000004,2000000000,1E16",
                        "2,5,1,0.25",
                        "2,5,1,0.5",
                        "3,5,1,1E40"));
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            textBlock =
                    """
                    SUM(a.x + 2 * b.x)                              | [sum(a.x + 2 * b.x)]
                    SUM((a.x - b.j) * a.m)                          | [sum(a.x * a.m - b.j * a.m)]
                    AVG(a.f - b.f)                                  | [sum(a.f - b.f), count(a.f * b.f)]
                    SUM((a.m + b.m) / 2)                            | [sum(0.5 * a.m + 0.5 * b.m)]
                    MAX(a.x - b.j + 1)                              | [max(a.x - b.j + 1)]
                    MIN(a.f + (b.f - a.x))                          | [min(b.f - a.x + a.f)]
                    SUM(CASE WHEN a.x > 0 THEN b.x ELSE 1 END)      | [sum(b.x IF value IS NOT NULL, 1 IF value IS NULL)]
                    MIN(b.s) FILTER (WHERE a.x > 0)                 | [min(b.s IF value IS NOT NULL)]
                    COUNT(*) FILTER (WHERE a.x > 0 OR b.x > 0)      | [count(value, value_2 IF value IS NULL)]
                    """)
    void theHeadHoldsTheAggregate(String aggregate, String head) {
        assertThat(plan("SELECT " + aggregate + JOIN).joins())
                .singleElement()
                .extracting(join -> join.rule().head().toString())
                .isEqualTo(head);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SUM((a.x + b.x) / 2)",
                "SUM(CAST(a.m + b.m AS INT))",
                "SUM((a.f + b.f) * b.f)",
                "SUM(CAST(a.m AS DECIMAL(38, 10)) + CAST(b.m AS DECIMAL(38, 0)))",
                "MAX((a.f + b.f) - (a.x + b.f))",
                "MAX(a.x * b.x + a.j)",
                "SUM(CASE WHEN a.x < b.x THEN 1 END)",
                "SUM(CASE WHEN a.x <> 0 THEN b.x / b.j END)"
            })
    void whatWouldRoundOrFailInAnotherWayIsListed(String aggregate) {
        assertThat(plan("SELECT " + aggregate + JOIN).parts())
                .singleElement()
                .satisfies(part -> assertThat(part.materialised()).isPresent());
    }

    @Test
    void distinctValuesOfTwoTablesAreNeverPaired() {
        MpcSqlResult query =
                plan(
                        "SELECT COUNT(DISTINCT a.x), SUM(b.m), COUNT(DISTINCT b.s), COUNT(DISTINCT a.d)"
                                + JOIN);

        assertThat(query.joins())
                .map(join -> join.rule().head().toString())
                .containsExactly("[a.x, a.d, sum(b.m)]", "[b.s]");
    }

    @Test
    void aPredicateOnGroupingKeysThatCouldFailFiltersTheGroups() throws SQLException {
        String sql =
                "SELECT a.id, b.x, COUNT(*)"
                        + JOIN
                        + " WHERE MOD(b.x, a.id + 1) = 0 GROUP BY a.id, b.x";
        MpcSqlResult query = plan(sql);

        assertThat(query.joins().get(0).rule().head()).hasToString("[a.id, b.x, count(*)]");
        assertThat(query.explain()).contains("keeps the groups where MOD(");
        database.assertSameAsDuckDb(sql, query);
    }

    @Test
    void partsThatOverflowOrRoundCancelExactly() throws SQLException {
        String sql =
                """
                SELECT SUM(p.n - q.n + 1), MAX(p.n - q.n), MIN(p.i - q.i), SUM(p.g - q.g + q.i), SUM((p.n - q.n + p.k) * 1E0),
                  SUM(CAST(p.i AS BIGINT) + q.i), SUM(CASE WHEN p.n > 9000000000000000001 THEN -q.n ELSE q.n END)
                FROM big p JOIN big q ON p.k = q.k""";
        MpcSqlResult query = plan(sql);

        assertThat(query.parts().get(0).materialised()).isEmpty();
        database.assertSameAsDuckDb(sql, query);
    }

    @ParameterizedTest
    @ValueSource(strings = {"MAX(p.n + q.n)", "MAX(p.i + q.i)"})
    void anExtremeThatDoesNotFitIsAnError(String aggregate) {
        assertThatThrownBy(
                        () ->
                                rowsOf(
                                        plan("SELECT "
                                                        + aggregate
                                                        + " FROM big p JOIN big q ON p.k = q.k")
                                                .table()))
                .rootCause()
                .hasMessageMatching("(?is).*overflow.*");
    }

    static IntStream seeds() {
        return IntStream.range(0, CASES);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void equalsDuckDbWithoutListing(int seed) throws SQLException {
        String sql =
                seed % 5 == 4
                        ? RandomAggregates.queryOfOddValues(seed)
                        : RandomAggregates.query(seed);
        MpcSqlResult query = MpcSql.on(database.tables()).parallelism(1 + seed % 3).plan(sql);

        assertThat(query.parts())
                .as(sql)
                .allSatisfy(part -> assertThat(part.materialised()).isEmpty());
        database.assertSameAsDuckDb(sql, query);
    }

    private static MpcSqlResult plan(String sql) {
        return MpcSql.on(database.tables()).parallelism(2).strict(true).plan(sql);
    }
}
