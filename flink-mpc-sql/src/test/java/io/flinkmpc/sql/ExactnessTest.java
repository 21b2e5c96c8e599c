package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys match exactly, and a sum is right or an error. */
@Tag("every-flink")
class ExactnessTest extends ClusterTest {
    private final StreamExecutionEnvironment environment = newEnvironment();
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(environment);

    @Test
    void integersAndDecimalsMatchExactly() {
        create("i", "INT", "7", "8");
        create("l", "BIGINT", "7", "9007199254740992", "9007199254740993");
        create("w", "DECIMAL(20, 0)", "7", "9007199254740993", "18446744073709551623");

        assertThat(run("SELECT l.v, w.v FROM l JOIN w ON l.v = w.v"))
                .containsExactlyInAnyOrder(
                        Row.of(7L, new BigDecimal(7)),
                        Row.of(9007199254740993L, new BigDecimal("9007199254740993")));
        assertThat(run("SELECT * FROM w, i, l WHERE i.v = w.v AND w.v = l.v"))
                .containsExactly(Row.of(new BigDecimal(7), 7, 7L));
    }

    @Test
    void bothZerosMatchAndKeepTheirSigns() {
        tables.createTemporaryView("z", environment.fromData(0.0, -0.0));

        assertThat(run("SELECT * FROM z p JOIN z q ON p.f0 = q.f0"))
                .containsExactlyInAnyOrder(
                        Row.of(0.0, 0.0), Row.of(0.0, -0.0), Row.of(-0.0, 0.0), Row.of(-0.0, -0.0));
        assertThat(run("SELECT COUNT(*) FROM z WHERE f0 IN (SELECT f0 FROM z)"))
                .containsExactly(Row.of(2L));
    }

    @Test
    void textKeysCompareNumbersAsText() {
        tables.createTemporaryView(
                "n", tables.fromDataStream(environment.fromData(1L, 2L)).as("v"));
        tables.createTemporaryView(
                "t", tables.fromDataStream(environment.fromData("1", "02", "x")).as("v"));
        MpcSql lenient = MpcSql.on(tables).textKeys(true).strict(true);

        assertThat(rowsOf(lenient.plan("SELECT n.v, t.v FROM n JOIN t ON n.v = t.v").table()))
                .containsExactly(Row.of(1L, "1"));
        assertThat(rowsOf(lenient.plan("SELECT v FROM n WHERE v IN (SELECT v FROM t)").table()))
                .containsExactly(Row.of(1L));
        assertThat(
                        rowsOf(
                                lenient.plan(
                                                "SELECT v FROM n WHERE EXISTS (SELECT 1 FROM t WHERE t.v = n.v)")
                                        .table()))
                .containsExactly(Row.of(1L));
        assertThat(rowsOf(lenient.plan("SELECT COUNT(*) FROM t JOIN n USING (v)").table()))
                .containsExactly(Row.of(1L));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    INT    | 2000000000          | SUM(p.v)
                    INT    | 2000000000          | SUM(GREATEST(p.v, q.v))
                    BIGINT | 9000000000000000000 | SUM(p.v)
                    BIGINT | 9000000000000000000 | SUM(GREATEST(p.v, q.v))
                    BIGINT | 9000000000000000000 | AVG(GREATEST(p.v, q.v))
                    INT    | 1000000000          | SUM(p.v + q.v)
                    BIGINT | 4000000000000000000 | SUM(p.v + q.v)
                    BIGINT | 4000000000          | SUM(p.v * q.v)
                    """)
    void anOverflowIsAnError(String type, String value, String aggregate) {
        create("big", type, value, value);

        assertThatThrownBy(() -> run("SELECT " + aggregate + " FROM big p JOIN big q ON p.v = q.v"))
                .rootCause()
                .hasMessageMatching("(?is).*overflow.*");
    }

    @Test
    void aSumThatFitsIsNoErrorWhateverItsOrder() {
        create(
                "big",
                "BIGINT",
                "9000000000000000000",
                "8000000000000000000",
                "-9000000000000000000");

        assertThat(run("SELECT SUM(GREATEST(p.v, q.v)) FROM big p JOIN big q ON p.v = q.v"))
                .containsExactly(Row.of(8000000000000000000L));
        assertThat(run("SELECT SUM(p.v + q.v - q.v) FROM big p JOIN big q ON p.v = q.v"))
                .containsExactly(Row.of(8000000000000000000L));
    }

    @ParameterizedTest
    @ValueSource(strings = {"TINYINT", "SMALLINT", "INT", "BIGINT", "FLOAT", "DOUBLE"})
    void totalsOfJoinedRowsAreFlinksInValueAndType(String type) {
        tables.executeSql(
                "CREATE VIEW n AS SELECT k, CAST(v AS %s) AS v FROM (VALUES (1, -7), (1, 2), (1, CAST(NULL AS INT)), (2, 1), (3, CAST(NULL AS INT))) t(k, v)"
                        .formatted(type));
        String select =
                "SELECT COUNT(*), COUNT(p.v + q.v), SUM(p.v + q.v), AVG(p.v + q.v), MIN(p.k - q.k - 1), MAX(p.k + q.k) FILTER (WHERE p.v < q.v) FROM n p JOIN n q ON p.k = q.k";

        for (String where : List.of("", " WHERE p.k + q.k = 6", " WHERE p.k + q.k = 5")) {
            MpcSqlResult ours = MpcSql.on(tables).plan(select + where);
            assertThat(ours.explain()).contains("inside the last round");
            assertThat(rowsOf(ours.table())).isEqualTo(rowsOf(tables.sqlQuery(select + where)));
        }
    }

    private void create(String name, String type, String... values) {
        String rows =
                Stream.of(values)
                        .map(value -> "(CAST('" + value + "' AS " + type + "))")
                        .collect(Collectors.joining(", "));
        tables.executeSql("CREATE VIEW %s AS SELECT * FROM (VALUES %s) t(v)".formatted(name, rows));
    }

    private List<Row> run(String sql) {
        return rowsOf(MpcSql.on(tables).strict(true).plan(sql).table());
    }
}
