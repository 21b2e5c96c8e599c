package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.functions.AggregateFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the cases of {@code subqueries.sql}, and the subqueries that must fail. */
@Tag("every-flink")
class SubqueriesTest extends ClusterTest {
    private static final Pattern ATOM = Pattern.compile("\\b([abc]|subquery)(_\\d+)?\\(");

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 1);
        database.tables().createTemporarySystemFunction("one_less", OneLess.class);
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static Stream<QueryCase> cases() throws IOException {
        return QueryCase.read("/subqueries.sql");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void becomesJoinsAndEqualsDuckDb(QueryCase query) throws SQLException {
        MpcSqlResult ours = plan(query.sql());

        assertThat(ours.leftToFlink()).as(ours.explain()).hasSameSizeAs(query.all("flink"));
        query.all("flink").forEach(why -> assertThat(ours.leftToFlink().toString()).contains(why));
        query.all("explain").forEach(line -> assertThat(ours.explain()).contains(line));
        for (String atoms : query.all("atoms")) {
            assertThat(
                            ours.explain()
                                    .lines()
                                    .filter(line -> line.strip().startsWith("Query: "))
                                    .flatMap(rule -> ATOM.matcher(rule).results()))
                    .as(ours.explain())
                    .hasSize(Integer.parseInt(atoms));
        }
        database.assertSameAsDuckDb(
                query.sql(), query.all("duckdb").stream().findFirst().orElse(query.sql()), ours);
    }

    @Test
    void severalRowsForOneOuterRowAreAnError() {
        MpcSqlResult ours = plan("SELECT (SELECT id FROM b WHERE b.k = a.k) FROM a");

        assertThatThrownBy(() -> rowsOf(ours.table()))
                .rootCause()
                .hasMessageMatching("A scalar subquery has \\d+ rows for the outer value \\d.*");
    }

    @Test
    void aRandomOuterValueThatWouldBeDrawnTwiceIsRefused() {
        String sql =
                "SELECT (SELECT COUNT(*) FROM b WHERE b.x < p.r) FROM (SELECT RAND_INTEGER(9) AS r FROM a) p";

        assertThatThrownBy(() -> plan(sql))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("not deterministic");
    }

    @Test
    void aTreeOfFlinksThatDoesNotSayWhoseColumnsAreReadIsRefused() {
        Table query =
                database.tables()
                        .sqlQuery(
                                "SELECT (SELECT MAX((SELECT COUNT(*) FROM b WHERE b.k = p.k AND b.x < q.x))"
                                        + " FROM a q) FROM a p GROUP BY k");

        assertThatThrownBy(() -> MpcSql.on(database.tables()).plan(query))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("Rename the columns");
    }

    private static MpcSqlResult plan(String sql) {
        return MpcSql.on(database.tables()).parallelism(1).plan(sql);
    }

    /** The number of rows less one, and so neither 0 nor NULL of no rows. */
    public static class OneLess extends AggregateFunction<Long, OneLess.Count> {
        private static final long serialVersionUID = 1L;

        /** The rows so far. */
        public static class Count {
            public long rows;
        }

        @Override
        public Count createAccumulator() {
            return new Count();
        }

        public void accumulate(Count count, Integer value) {
            count.rows++;
        }

        @Override
        public Long getValue(Count count) {
            return count.rows - 1;
        }
    }
}
