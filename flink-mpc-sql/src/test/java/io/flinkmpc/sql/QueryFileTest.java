package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the cases of {@code queries.sql}: where each part runs, and that the answer is right. */
@Tag("every-flink")
class QueryFileTest extends ClusterTest {
    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 1);
        database.tables()
                .executeSql("CREATE VIEW ab AS SELECT a.x, b.j FROM a JOIN b ON a.k = b.k");
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static Stream<QueryCase> cases() throws IOException {
        return QueryCase.read("/queries.sql");
    }

    @Test
    void totalsWhoseCodeFlinkMustSplitAreRight() throws SQLException {
        String sql =
                IntStream.range(0, 60)
                        .mapToObj(term -> "SUM(ABS(a.x + b.j * " + term + "))")
                        .collect(
                                Collectors.joining(
                                        ", ",
                                        "SELECT ",
                                        " FROM a JOIN b ON a.k = b.k AND a.x < b.x"));

        database.assertSameAsDuckDb(sql, MpcSql.on(database.tables()).plan(sql));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void splitsAsStatedAndGivesTheRightAnswer(QueryCase query) throws SQLException {
        MpcSqlResult ours = MpcSql.on(database.tables()).plan(query.sql());

        assertThat(ours.leftToFlink()).as(ours.explain()).hasSameSizeAs(query.all("flink"));
        query.all("flink").forEach(why -> assertThat(ours.leftToFlink().toString()).contains(why));
        query.all("explain").forEach(line -> assertThat(ours.explain()).contains(line));
        if (query.all("oracle").contains("Flink")) {
            database.assertSameAsFlink(query.sql(), ours);
        } else {
            database.assertSameAsDuckDb(query.sql(), ours);
        }
    }
}
