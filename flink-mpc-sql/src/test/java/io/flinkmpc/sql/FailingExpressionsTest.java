package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.Atom;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.apache.flink.table.api.Table;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An expression that can fail sees no row that an earlier join or an ON has removed. */
class FailingExpressionsTest extends ClusterTest {
    private static final String INTS = "val JOIN attr ON val.attr = attr.id AND kind = 'int'";

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = new Database(folder);
        database.add(
                "val", "attr INT, v VARCHAR(9), d INT", List.of("1,7,1", "2,seven,0", "1,9,2"));
        database.add("attr", "id INT, kind VARCHAR(9)", List.of("1,int", "2,text"));
        database.add("item", "id INT, name VARCHAR(9)", List.of("7,x", "8,y"));
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    x                  | SELECT name FROM (SELECT CAST(v AS INT) AS n FROM %s) JOIN item ON n = item.id
                    y                  | SELECT name FROM %s JOIN item ON 8 / d = item.id
                    x                  | SELECT name FROM val, attr, item WHERE attr = attr.id AND kind = 'int' AND CAST(v AS INT) = item.id
                    null x             | SELECT name FROM %s LEFT JOIN item ON CAST(v AS INT) = item.id
                    null x             | SELECT name FROM (SELECT v FROM %s) p LEFT JOIN item ON item.id = 7 AND CAST(v AS INT) <= item.id
                    x                  | SELECT name FROM item WHERE id IN (SELECT CAST(v AS INT) FROM %s)
                    7                  | SELECT v FROM (SELECT v, CAST(v AS INT) AS n FROM %s) WHERE n IN (SELECT id FROM item)
                    int null null      | SELECT kind FROM val LEFT JOIN attr ON attr = id AND kind = 'int' AND CAST(v AS INT) > 8
                    int null null      | SELECT kind FROM val LEFT JOIN attr ON attr = id AND d >= id AND 8 / d > 5
                    7 seven            | SELECT v FROM val WHERE NOT EXISTS (SELECT 1 FROM attr WHERE attr = id AND kind = 'int' AND CAST(v AS INT) > 8)
                    """)
    void removedRowsAreNotEvaluated(String expected, String query) {
        MpcSqlResult result = MpcSql.on(database.tables()).strict(true).plan(query.formatted(INTS));

        assertThat(rowsOf(result.table()))
                .map(row -> String.valueOf(row.getField(0)))
                .containsExactlyInAnyOrder(expected.split(" "));
    }

    @Test
    void theExpressionIsStillAKey() {
        MpcSqlResult result =
                MpcSql.on(database.tables())
                        .plan(
                                "SELECT name FROM "
                                        + INTS
                                        + " JOIN item ON CAST(v AS INT) = item.id");

        assertThat(result.joins())
                .hasSize(2)
                .allSatisfy(
                        join -> {
                            List<Atom> atoms = join.rule().atoms();
                            assertThat(atoms.get(0).terms())
                                    .containsAnyElementsOf(atoms.get(1).terms());
                        });
    }

    @Test
    void aRowThatRemainsStillFails() {
        Table all =
                MpcSql.query(
                        database.tables(),
                        "SELECT name FROM val JOIN attr ON attr = attr.id JOIN item ON CAST(v AS INT) = item.id");

        assertThatThrownBy(() -> rowsOf(all)).hasStackTraceContaining("seven");
    }
}
