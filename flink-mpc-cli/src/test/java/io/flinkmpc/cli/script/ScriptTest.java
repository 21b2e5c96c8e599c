package io.flinkmpc.cli.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
    private static final List<String> STATEMENTS =
            List.of(
                    "SET 'a;' = 'it''s; -- no comment'",
                    "SELECT `a;``b`, \"c;\" /* ; ' */ FROM t",
                    "SELECT * -- it's; over\n FROM t /*+ OPTIONS('k' = ';') */",
                    "EXECUTE STATEMENT SET BEGIN INSERT INTO t SELECT CASE WHEN a THEN 1 END;\n"
                            + "INSERT INTO t VALUES (';END;'); end",
                    "explain statement set begin insert into t select 1; end",
                    "SELECT ':-'");
    private static final List<String> BETWEEN =
            List.of(";", ";\n", " ;;\r\n", "; -- don't;\n", "\n/* \";\n */;\t");

    @Test
    void findsEachStatementAndItsPlace() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            StringBuilder text = new StringBuilder();
            List<String> expected = new ArrayList<>();
            for (int count = 2 + random.nextInt(5); count > 0; count--) {
                String statement = STATEMENTS.get(random.nextInt(STATEMENTS.size()));
                expected.add(
                        text.toString().replaceAll("[^\n]", " ").replaceAll(" +\n", "\n")
                                + statement);
                text.append(statement);
                if (count > 1 || random.nextBoolean()) {
                    text.append(BETWEEN.get(random.nextInt(BETWEEN.size())));
                }
            }

            assertThat(Script.of(text.toString()).orElseThrow().statements())
                    .extracting(Statement::inPlace)
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "SELECT 1",
                "select ';' ; ; -- done",
                "WITH t AS (SELECT 1) SELECT * FROM t;",
                "(SELECT 1) UNION (SELECT 2)",
                "Set(a) :- Create(a, ';');",
                "DISTINCT Q(a) :- R(a)",
                "Q(a) <- R(a)"
            })
    void aRuleOrOneSelectIsNoScript(String text) {
        assertThat(Script.of(text)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SHOW TABLES",
                "VALUES (1)",
                "insert into t select 1;",
                "SELECT 1; SELECT 2"
            })
    void anyOtherSqlIsOne(String text) {
        assertThat(Script.of(text)).isPresent();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '#',
            value = {
                "SELECT 'a; SELECT 2 | never closed (line 2, column 8)",
                "SELECT 1 /* a; SELECT 2 | never closed (line 2, column 10)",
                "BEGIN STATEMENT SET; INSERT INTO t SELECT 1; | no END",
                "EXECUTE STATEMENT SET BEGIN INSERT INTO t SELECT 1; | no END",
                "END; | No statement set has begun (line 2"
            })
    void whatIsLeftOpenIsRefusedBeforeAnythingRuns(String rest, String message) {
        assertThatThrownBy(() -> Script.of("USE d;\n" + rest))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
    }
}
