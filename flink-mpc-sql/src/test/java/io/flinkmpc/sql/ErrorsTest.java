package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import java.util.List;
import java.util.Map;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Wrong queries, strict mode, and names in another case. No job runs. */
@Tag("every-flink")
class ErrorsTest {
    private static final StreamTableEnvironment TABLES = ClusterTest.newTables();

    @BeforeAll
    static void createTables() {
        for (String table :
                List.of(
                        "Orders (Id INT, Total INT)",
                        "items (id INT, ab INT, AB INT, `a``b` INT)")) {
            TABLES.executeSql(
                    "CREATE TABLE "
                            + table
                            + " WITH ('connector'='datagen', 'number-of-rows'='1')");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            textBlock =
                    """
                    SELECT Id FROM Orders WHERE ^= 1                       | Syntax error
                    SELECT Id FROM Orders WHERE (Id = 1^                   | ends too soon
                    SELECT Id AS ^value FROM Orders                        | Syntax error
                    SELECT Id, ^nope FROM Orders                           | Column 'nope' not found
                    SELECT 1 FROM Orders o JOIN ^missing m ON o.Id = m.Id  | 'missing' not found
                    SELECT 1 FROM Orders o JOIN items i ON o.Id = i.^nil   | Column 'nil' not found
                    SELECT ^id FROM items p, items q                       | ambiguous
                    SELECT ^total FROM Orders                              | did you mean 'Total'
                    """)
    void anErrorPointsAtThePlace(String marked, String problem) {
        String sql = "-- first\r\n\t" + marked;

        assertThatThrownBy(() -> MpcSql.query(TABLES, sql.replace("^", "")))
                .isInstanceOfSatisfying(
                        QueryException.class,
                        error -> assertThat(error.position()).hasValue(sql.indexOf('^')))
                .hasMessageContaining(problem)
                .hasMessageContaining("line 2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {" ", "-- nothing", "DROP TABLE items", "SELECT 1; SELECT 2", "SELECT 'a"})
    void onlyOneWholeQueryIsAccepted(String sql) {
        assertThatThrownBy(() -> MpcSql.on(TABLES).ignoreCase(true).plan(sql))
                .isInstanceOf(QueryException.class);
        assertThat(TABLES.listTables()).contains("items");
    }

    @Test
    void streamingModeIsRefused() {
        StreamTableEnvironment streaming =
                StreamTableEnvironment.create(StreamExecutionEnvironment.getExecutionEnvironment());

        assertThatThrownBy(() -> MpcSql.query(streaming, "SELECT 1"))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("batch mode");
    }

    @Test
    void strictModeNamesTheJoinLeftToFlink() {
        String sql = "SELECT * FROM Orders o LEFT JOIN items i ON ARRAY[o.Id] = ARRAY[i.ab]";

        assertThatThrownBy(() -> MpcSql.on(TABLES).strict(true).plan(sql))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("left join on ", "is not a plain equality");
    }

    @Test
    void aQueryWithoutJoinsHasNoReport() {
        MpcSqlResult query = MpcSql.on(TABLES).strict(true).plan("SELECT Id FROM Orders;");

        assertThat(query.explain()).isEqualTo("Flink runs the whole query: it has no join.\n");
        assertThatThrownBy(() -> query.report(Map.of(), 0)).hasMessageContaining("no load report");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    SELECT TOTAL, O.ID FROM ORDERS o                                  | Total,Id
                    SELECT O.id, I.ID FROM orders o JOIN Items i ON o.ID = i.Id       | Id,id
                    SELECT AB, ab, `A``B` FROM ITEMS                                  | AB,ab,a`b
                    SELECT SUM(TOTAL) AS TOTAL FROM orders                            | TOTAL
                    WITH T(N) AS (SELECT total FROM orders) SELECT n AS M FROM t ORDER BY m | M
                    SELECT TOTAL FROM orders p JOIN (SELECT 1 AS Total) q USING (TOTAL) | Total
                    """)
    void namesMatchInAnyCaseIfAsked(String sql, String columns) {
        Table table = MpcSql.on(TABLES).ignoreCase(true).plan(sql).table();

        assertThat(table.getResolvedSchema().getColumnNames()).containsExactly(columns.split(","));
    }

    @Test
    void aNameThatMatchesTwoColumnsInAnotherCaseIsAnError() {
        assertThatThrownBy(() -> MpcSql.on(TABLES).ignoreCase(true).plan("SELECT Ab FROM ITEMS"))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("'AB'", "'ab'", "SELECT Ab FROM ITEMS");
    }
}
