package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import java.util.List;
import java.util.Random;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.api.internal.TableEnvironmentInternal;
import org.apache.flink.table.functions.ScalarFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The dialect gives the tree that Flink makes of its own spelling. No job runs. */
@Tag("every-flink")
class DialectTest {
    private static final StreamTableEnvironment TABLES = ClusterTest.newTables();

    @BeforeAll
    static void createTables() {
        for (String table :
                List.of(
                        "o (`user` INT, `date` DATE, `value` INT, `Unit Price` DOUBLE, `end` TIMESTAMP(3))",
                        "p (pid INT, name STRING, anti INT, len INT, text STRING, `a!=b::c` INT)",
                        "`Comment` (pid INT, `count` INT)",
                        "semi (id INT)")) {
            TABLES.executeSql(
                    "CREATE TABLE "
                            + table
                            + " WITH ('connector'='datagen', 'number-of-rows'='1')");
        }
    }

    private static Table read(String sql) {
        return DialectSql.tableOf(TABLES, DialectSql.parse(TABLES, sql));
    }

    private static void assertSameTree(Table ours, String flinks) {
        Table expected = TABLES.sqlQuery(flinks);
        assertThat(ours.getResolvedSchema()).isEqualTo(expected.getResolvedSchema());
        assertThat(tree(ours)).isEqualTo(tree(expected));
    }

    private static String tree(Table table) {
        return table.explain().split("== Optimized", -1)[0].replaceAll("\\$cor\\d+", "cor");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            textBlock =
                    """
            SELECT "Unit Price", "unit price" "it's" FROM "O" WHERE value != 1 AND value == 2 | SELECT `Unit Price`, `Unit Price` `it's` FROM o WHERE `value` <> 1 AND `value` = 2
            SELECT o.user, date, MAX(end) AS left, COUNT(value) count FROM o GROUP BY user, date | SELECT `user`, `date`, MAX(`end`) `left`, COUNT(`value`) `count` FROM o GROUP BY `user`, `date`
            SELECT at.name AS character FROM p AS AT JOIN Comment ON Comment.count = at.pid | SELECT a.name `character` FROM p a JOIN `Comment` c ON c.`count` = a.pid
            SELECT UPPER(name), len, COUNT(*) FROM p GROUP BY 2, 1 | SELECT UPPER(name), len, COUNT(*) FROM p GROUP BY len, UPPER(name)
            SELECT LOWER(name) w, SUM(len) len FROM p GROUP BY W HAVING len > 1 AND SUM(len) < 9 | SELECT LOWER(name) w, SUM(len) len FROM p GROUP BY LOWER(name) HAVING SUM(len) > 1 AND SUM(len) < 9
            SELECT 1 + pid::double precision, (len + 1)::text::int8, len::numeric(4, 1) FROM p | SELECT 1 + CAST(pid AS DOUBLE), CAST(CAST(len + 1 AS STRING) AS BIGINT), CAST(len AS DECIMAL(4, 1)) FROM p
            SELECT len + '1' FROM p WHERE pid = '2.5' OR pid IN ('7', '-8') | SELECT len + 1 FROM p WHERE pid = 2.5 OR pid IN (7, -8)
            SELECT 1 FROM o WHERE end >= date + INTERVAL 100 DAY | SELECT 1 FROM o WHERE `end` >= CAST(`date` + INTERVAL '100' DAY(3) AS TIMESTAMP(3))
            SELECT pid FROM p NATURAL JOIN Comment WHERE pid > 1 | SELECT p.pid FROM p NATURAL JOIN `Comment` WHERE p.pid > 1
            SELECT name FROM p LEFT ANTI JOIN o ON user = pid | SELECT name FROM (SELECT * FROM p WHERE NOT EXISTS (SELECT TRUE FROM o WHERE `user` = pid))
            """)
    void aForeignSpellingMeansFlinksOwn(String typed, String flinks) {
        assertSameTree(read(typed), flinks);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT 'a != b', 'x::int', '\"q\"', 'p ANTI JOIN o', 'length(x)', `a!=b::c` FROM p -- \" ::",
                "SELECT anti.pid, len, text /* it's \" */ FROM p AS anti JOIN semi ON id = len",
                "SELECT 1 FROM semi JOIN p ON id = anti JOIN p `anti` ON id = `anti`.anti JOIN o ON TRUE",
                "WITH length (n) AS (SELECT pid FROM p) SELECT n FROM length len (n)",
                "SELECT asof.id FROM semi asof JOIN p ON id = pid",
                "SELECT COUNT(*) FROM p GROUP BY 1",
                "SELECT UPPER(name) AS name, COUNT(*) AS len FROM p GROUP BY name HAVING MAX(len) > 1",
                "SELECT AVG(pid), pid / 2 FROM p WHERE name = '2' GROUP BY pid",
                "SELECT DATE '2024-01-31', CAST(`end` AS DATE), `date` + INTERVAL '1' DAY FROM o"
            })
    void validFlinkSqlKeepsItsMeaning(String sql) {
        assertSameTree(read(sql), sql);
    }

    @Test
    void longListsKeepTheirPrecedence() {
        Random random = new Random(5);
        List<String> terms =
                List.of(
                        "pid BETWEEN %d AND len",
                        "NOT name LIKE 'a%d'", "(len > %d OR anti < 0)", "len - pid = %d");
        StringBuilder list = new StringBuilder("pid > 0");
        for (int term = 1; term < 120; term++) {
            list.append(term < 40 || term % 40 == 0 ? " OR " : " AND ");
            list.append(terms.get(random.nextInt(terms.size())).formatted(term));
        }
        String sql = "SELECT %s FROM p WHERE pid < 9 AND len < 9 OR anti = 0".formatted(list);

        assertSameTree(read(sql), sql);
    }

    /** Stands in the way of a synonym. */
    public static final class Strpos extends ScalarFunction {
        public String eval(String first, String second) {
            return first + second;
        }
    }

    @Test
    void aFunctionOfTheUsersComesBeforeASynonym() {
        TABLES.createTemporarySystemFunction("strpos", Strpos.class);
        String sql = "SELECT strpos(name, text) FROM p";

        assertSameTree(read(sql), sql);
    }

    @Test
    void aViewIsStoredInFlinksSpelling() {
        String view =
                "CREATE TEMPORARY VIEW v AS SELECT date, SUM(value::int8) n FROM o WHERE user != '1' GROUP BY 1";
        ((TableEnvironmentInternal) TABLES).executeInternal(DialectSql.parse(TABLES, view));

        assertSameTree(
                TABLES.sqlQuery("SELECT * FROM v"),
                "SELECT * FROM (SELECT `date`, SUM(CAST(`value` AS BIGINT)) n FROM o WHERE `user` <> 1 GROUP BY `date`)");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            textBlock =
                    """
            SELECT 1 FROM p JOIN ^order ON TRUE                     | write "order" with the quotes
            SELECT 1 FROM p JOIN Comment ON Comment.^nope = 1       | Column 'nope' not found
            SELECT value::int != 1, "Unit Price", ^nope FROM o      | Column 'nope' not found
            SELECT 1 FROM p WHERE name = ^"south"                   | write 'south'
            SELECT 1 FROM p WHERE name = ^5                         | Write '5'
            SELECT 1 FROM p WHERE pid = ^'five'                     | is no number
            SELECT 1 FROM p OUTER ^JOIN o ON TRUE                   | LEFT, RIGHT or FULL
            SELECT 1 FROM p ^ASOF JOIN o ON user >= pid             | no ASOF JOIN
            SELECT name, ^FROM p                                    | remove the comma
            SELECT ^TOP 5 name FROM p                               | LIMIT
            SELECT name FROM p GROUP BY ^ALL                        | list the columns
            SELECT name FROM p GROUP BY ^2                          | out of range
            SELECT ^strftime(date, '%Y') FROM o                     | DATE_FORMAT
            SELECT date_trunc(^'week', date) FROM o                 | FLOOR(x TO unit)
            SELECT pid::^jsonb FROM p                               | write STRING
            SELECT 1 FROM p WHERE name = ^"open                     | not closed
            SELECT 1 FROM p ^/* open                                | not closed
            SELECT 1 FROM p WHERE^                                  | ends too soon
            SELECT 1 FROM p; ^SELECT 2                              | one statement
            SELECT ^pid FROM p JOIN Comment ON TRUE                 | ambiguous
            SELECT 1 FROM p ANTI JOIN Comment c ON ^pid = c.pid     | ambiguous
            SELECT 1 FROM p SEMI JOIN ^p ON p.pid = p.len           | Duplicate
            SELECT ^value FROM p SEMI JOIN o ON user = pid          | Column 'value' not found
            SELECT 1 FROM p ^ANTI JOIN o                            | NOT EXISTS
            SELECT 1 FROM p JOIN o ON TRUE ^SEMI JOIN semi ON id = pid FULL JOIN Comment ON TRUE | WHERE EXISTS
            """)
    void aRefusalNamesThePlaceAndTheWayOut(String marked, String advice) {
        String sql = "-- first\r\n\t" + marked;

        assertThatThrownBy(() -> read(sql.replace("^", "")))
                .hasMessageContaining(advice)
                .isInstanceOfSatisfying(
                        QueryException.class,
                        error -> assertThat(error.position()).hasValue(sql.indexOf('^')));
    }
}
